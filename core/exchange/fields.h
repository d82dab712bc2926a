#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/camera.h"

namespace ghostboard {

/// How far R R^T may be from I, for a rotation that was written with few digits.
inline constexpr double kRotationTolerance = 3e-3;
inline constexpr double kLongestImageSidePx = 1e6;

/// Another program's file as lists of values by their place, such as "cam0/intrinsics", whatever
/// its syntax. Each reader throws InputError naming the file and the place.
class Fields {
 public:
  explicit Fields(std::string file) : file_(std::move(file)) {}

  /// Appends to the list at that place. Throws once there are more than any calibration has.
  void Add(const std::string& place, std::optional<std::string_view> value = std::nullopt);
  /// Adds the places of another file that this one lacks.
  void Merge(const Fields& other);

  [[nodiscard]] const std::string& File() const { return file_; }
  [[nodiscard]] bool Has(const std::string& place) const { return values_.contains(place); }
  [[nodiscard]] std::vector<std::string> Places() const;
  [[nodiscard]] const std::vector<std::string>& Values(const std::string& place) const;
  [[nodiscard]] std::string Text(const std::string& place, const std::string& otherwise = "") const;
  [[nodiscard]] Eigen::VectorXd Numbers(const std::string& place,
                                        std::optional<int> count = std::nullopt) const;
  [[nodiscard]] double Number(const std::string& place) const { return Numbers(place, 1)[0]; }
  [[nodiscard]] double NumberOrZero(const std::string& place) const {
    return Has(place) ? Number(place) : 0;
  }
  /// From values row by row.
  [[nodiscard]] Eigen::MatrixXd Matrix(const std::string& place, int rows, int columns) const;

  // These check what was read from a place.
  [[nodiscard]] double AsNumber(const std::string& place, std::string_view text) const;
  [[nodiscard]] ImageSize AsSize(const std::string& place, double width, double height) const;
  /// Allows for rounded digits.
  [[nodiscard]] Matrix3d AsRotation(const std::string& place, const Matrix3d& matrix) const;

  /// `problem` completes "In FILE, PLACE ...".
  [[noreturn]] void Reject(
      const std::string& place, const std::string& problem,
      const std::string& remedy = "Correct it, or export the file again.") const;

 private:
  std::string file_;
  std::map<std::string, std::vector<std::string>> values_;
  int added_ = 0;
};

}  // namespace ghostboard
