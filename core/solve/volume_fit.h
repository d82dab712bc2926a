#pragma once

#include "core/geometry/shape_error.h"
#include "core/solve/bundle.h"
#include "core/solve/trade_off.h"

namespace ghostboard {

/// Finds the rig without a correction field that measures a volume most nearly as the full model
/// does. That is not the one that fits the target's points best: a least-squares fit lets the poses
/// absorb what the lens model cannot hold, and the measurement inherits it.
class VolumeFit {
 public:
  /// The gauge is that of the bundle's rig, and must outlive this. The error is that rig's own.
  VolumeFit(const ShapeGauge& gauge, const Bundle& full, double own_error_mm);

  struct Result {
    Rig rig;
    IntrinsicsAre intrinsics = IntrinsicsAre::kEstimated;
    ByMisfit weights{};  ///< Under which it is the least sum of squares.
    double cost = 0;
  };

  /// From a start nearby, whose lens models it keeps.
  [[nodiscard]] Result Fit(const Rig& start, IntrinsicsAre intrinsics) const;

  /// Under the lens model with the fewest terms that is about as good as any. One that folds inside
  /// the image is chosen only if all do.
  [[nodiscard]] Result Best() const;

  /// How the fitted rig's parameters follow the full model's: (sum of w S S^T)^-1 (sum of w S F^T)
  /// over the misfits, with S its slopes and F that model's. `of_full` is the gauge's reading of
  /// that model.
  [[nodiscard]] Eigen::MatrixXd Response(const Result& fitted, const RigLayout& full_layout,
                                         const Readings& of_full) const;

 private:
  void AddPair(const Bundle& full, const PosedPair& pair);
  void AddFrame();
  /// The values' squares add up to the misfit.
  [[nodiscard]] Readings ReadMisfit(Misfit misfit, const Rig& rig, const RigLayout& layout) const;
  [[nodiscard]] std::vector<Readings> ReadEach(const Rig& rig, const RigLayout& layout) const;
  [[nodiscard]] bool HidesPole(const Rig& rig) const;

  const ShapeGauge& gauge_;
  Rig full_;
  ByMisfit floors_;
  std::vector<Probe> epipolar_probes_;
  std::vector<Probe> pair_probes_;
  std::vector<Probe> frame_probes_;
  /// For each pair in turn, orthonormal rows that span what its pose can absorb.
  std::vector<Eigen::MatrixXd> absorbed_;
};

}  // namespace ghostboard
