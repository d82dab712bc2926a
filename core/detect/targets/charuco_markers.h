#pragma once

#include "core/detect/targets/charuco_lattice.h"

namespace ghostboard {

/// What the markers in a lattice's squares say of the board. One of them is the anchor.
struct MarkerReading {
  int squares_across = 0;
  /// The anchor's id, and whether its square is the second of the two that the id stands for.
  int anchor_id = 0;
  int anchor_parity = 0;
  bool mirrored = false;
  std::vector<Cell> read;  ///< The squares that show the right marker, counted from the anchor.
  Lattice corners;         ///< Numbered as the board is drawn, from the anchor's first corner.
};

/// The squares of a lattice that should hold markers.
class MarkerSquares {
 public:
  MarkerSquares(Pyramid& pyramid, const CharucoLattice& lattice);

  /// A marker's side over its square's, as the image shows it.
  [[nodiscard]] double MarkerShare() const;

  /// Correlates the squares with every marker of the dictionary's family, turned and mirrored, and
  /// finds the board on which they adjoin as they do here. So single markers need not be legible.
  /// Of widths that do equally well, one in `likely_across` is taken. Empty if no board fits.
  [[nodiscard]] std::optional<MarkerReading> Read(const ArucoDictionary& dictionary, double share,
                                                  std::array<int, 2> likely_across) const;

 private:
  struct MarkerSquare {
    Cell cell;
    SquareMap map;
    bool predicted = false;  ///< Some of its corners were not found.
  };

  [[nodiscard]] double Light(const MarkerSquare& square, double across, double down,
                             double size) const;

  Pyramid& pyramid_;
  const CharucoLattice& lattice_;
  std::vector<MarkerSquare> squares_;
};

}  // namespace ghostboard
