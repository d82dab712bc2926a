#include "core/solve/volume_fit.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/parallel.h"
#include "core/geometry/field_of_view.h"
#include "core/geometry/lens_conversion.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

// What a squared pixel counts, as a share of what it does to a triangulated point.
constexpr double kVolumeWeight = 1e-3;
constexpr double kWholeImageWeight = 1e-5;

/// DIC programs read Brown's model, so any other has to be better by this factor.
constexpr double kHandicap = 1.3;

/// The mean squared move of the volume's points for a pixel of error in each coordinate.
double SquaredMmPerPx(const Rig& rig, std::span<const SeenPoint> points) {
  constexpr int kMostSamples = 50;
  std::vector<double> squares;
  for (int i = 0; i < Count(points); i += Stride(Count(points), kMostSamples)) {
    double& sum = squares.emplace_back();
    for (const auto& directions : PositionProbe(rig, points[i]).directions)
      sum += directions.squaredNorm();
  }
  return Median(std::move(squares));
}

/// Measures the error of a point's pixel in one camera.
Probe PixelProbe(const Rig& rig, int side, const Vector3d& point, double weight) {
  Probe probe{.point = point, .pixels = {}, .directions = {}};
  probe.pixels[side] = Project(rig.cameras[side], rig.camera_from_rig[side] * point);
  probe.directions[side] = std::sqrt(weight) * Eigen::Matrix2d::Identity();
  return probe;
}

std::vector<Sight> SightsAcross(const Camera& camera) {
  constexpr int kGrid = 7;
  std::vector<Vector2d> pixels;
  for (int row = 0; row < kGrid; ++row) {
    for (int column = 0; column < kGrid; ++column)
      pixels.push_back(camera.size.At(column / (kGrid - 1.0), row / (kGrid - 1.0)));
  }
  return SightsAt(camera, pixels);
}

/// One list, whose squares add up to the weighted sum of the misfits.
Readings Joined(const std::vector<Readings>& each, const ByMisfit& weights) {
  Eigen::Index count = 0;
  for (const Readings& readings : each) count += readings.values.size();
  Readings all{Eigen::VectorXd(count), Eigen::MatrixXd(each[0].slopes.rows(), count)};
  Eigen::Index first = 0;
  for (int i = 0; i < Count(each); ++i) {
    const auto& [values, slopes] = each[i];
    all.values.segment(first, values.size()) = std::sqrt(weights[kMisfits[i]]) * values;
    all.slopes.middleCols(first, values.size()) = std::sqrt(weights[kMisfits[i]]) * slopes;
    first += values.size();
  }
  return all;
}

}  // namespace

VolumeFit::VolumeFit(const ShapeGauge& gauge, const Bundle& full, double own_error_mm)
    : gauge_(gauge), full_(full.rig) {
  constexpr int kMostPairs = 20;
  for (const PosedPair& pair : Thinned(full.pairs, kMostPairs)) AddPair(full, pair);
  AddFrame();
  floors_[Misfit::kShape] = Square(own_error_mm);
  // Speckle is not matched better than this, so a finer fit is worth no shape error.
  constexpr double kFinestMatchPx = 0.01;
  floors_[Misfit::kPairs] = Square(std::max(full.noise_px, kFinestMatchPx));
  floors_[Misfit::kEpipolar] =
      std::max(floors_[Misfit::kEpipolar] / std::max(Count(epipolar_probes_), 1),
               2 * Square(kFinestMatchPx));
  if (full_.CameraCount() == 1) floors_[Misfit::kEpipolar] = floors_[Misfit::kPairs];
}

void VolumeFit::AddPair(const Bundle& full, const PosedPair& pair) {
  constexpr int kMostPoints = 10;
  const std::vector<int> sides = Members(CamerasWith(pair.views));
  for (int i = 1; i < Count(sides); ++i) {
    const CameraPair two = {sides[i - 1], sides[i]};
    for (const Match& match : Thinned(Matches(pair.views, two), kMostPoints)) {
      epipolar_probes_.push_back(
          EpipolarProbe(full_, pair.left_from_target * full.shape.Nominal()[match.id], two));
      floors_[Misfit::kEpipolar] +=
          Square(EpipolarDistancePx(full_, match.pixels, two).value_or(0));
    }
  }
  PerCamera<View> views;
  for (const int side : sides) views[side] = Thinned(pair.views[side], kMostPoints);
  std::vector<Probe> probes;
  Eigen::MatrixXd by_pose(6, 2 * PointCount(views));
  for (const int side : sides) {
    const ViewProjector projector(full_, side, pair.left_from_target);
    for (const ImagePoint& seen : views[side]) {
      const Vector3d& point = full.shape.Nominal()[seen.id];
      by_pose.middleCols<2>(2 * std::ssize(probes)) =
          projector.Linearise(point).d_target_pose.transpose();
      probes.push_back(PixelProbe(full_, side, pair.left_from_target * point, /*weight=*/1));
    }
  }
  if (!OrthonormaliseRows(by_pose)) return;
  absorbed_.push_back(std::move(by_pose));
  pair_probes_.insert(pair_probes_.end(), probes.begin(), probes.end());
}

void VolumeFit::AddFrame() {
  constexpr int kOfVolume = 40;
  const double gain = SquaredMmPerPx(full_, gauge_.Points());
  const std::vector<SeenPoint> points = Thinned(gauge_.Points(), kOfVolume);
  for (const int side : full_.Sides()) {
    for (const auto& [point, cameras] : points) {
      if (cameras[side])
        frame_probes_.push_back(PixelProbe(full_, side, point, kVolumeWeight * gain));
    }
    const Pose left_from_camera = full_.camera_from_rig[side].Inverse();
    for (const Sight& sight : SightsAcross(full_.cameras[side])) {
      frame_probes_.push_back(PixelProbe(full_, side,
                                         left_from_camera * (points[0].point.norm() * sight.ray),
                                         kWholeImageWeight * gain));
    }
  }
}

Readings VolumeFit::ReadMisfit(Misfit misfit, const Rig& rig, const RigLayout& layout) const {
  if (misfit == Misfit::kShape) return gauge_.Of(rig, layout);
  // One camera is judged by how its images fit, as two are by their epipolar error.
  if (misfit == Misfit::kEpipolar && rig.CameraCount() == 1) misfit = Misfit::kPairs;
  Readings readings = Read(misfit == Misfit::kEpipolar ? epipolar_probes_
                           : misfit == Misfit::kPairs  ? pair_probes_
                                                       : frame_probes_,
                           rig, layout);
  if (misfit == Misfit::kPairs) {
    Eigen::Index first = 0;
    for (const Eigen::MatrixXd& absorbed : absorbed_) {
      auto values = readings.values.segment(first, absorbed.cols());
      auto slopes = readings.slopes.middleCols(first, absorbed.cols());
      values -= TransposeTimes(absorbed, Times(absorbed, values));
      slopes -= Times(TimesTranspose(slopes, absorbed), absorbed);
      first += absorbed.cols();
    }
  }
  const double to_mean = 1 / std::sqrt(std::max(Count(readings.values), 1));
  readings.values *= to_mean;
  readings.slopes *= to_mean;
  return readings;
}

std::vector<Readings> VolumeFit::ReadEach(const Rig& rig, const RigLayout& layout) const {
  std::vector<Readings> each;
  each.reserve(kMisfits.size());
  for (const Misfit misfit : kMisfits) each.push_back(ReadMisfit(misfit, rig, layout));
  return each;
}

bool VolumeFit::HidesPole(const Rig& rig) const {
  return std::ranges::any_of(frame_probes_, [&](const Probe& probe) {
    const auto side =
        std::ranges::find_if(probe.directions,
                             [](const auto& directions) { return directions.cols() > 0; }) -
        probe.directions.begin();
    return IsPastPole(rig.cameras[side], rig.camera_from_rig[side] * probe.point);
  });
}

VolumeFit::Result VolumeFit::Fit(const Rig& start, IntrinsicsAre intrinsics) const {
  constexpr double kTolerance = 2e-3;
  const RigLayout layout(start, intrinsics);
  // A rig is read once, though the weights and the search both ask for it.
  struct State {
    Rig rig;
    std::vector<Readings> each;
  };
  const auto state_of = [&](const Rig& rig) { return State{rig, ReadEach(rig, layout)}; };
  const bool start_folds = FoldsInsideImage(start);
  State state = state_of(start);
  ByMisfit weights;
  // The first weights come from far off, where the problem is not linear.
  for (int round = 0; round < 2; ++round) {
    weights = TradeOffWeights(floors_, state.each);
    state = MinimiseSquares(
        std::move(state),
        [&](const State& at) {
          Readings readings = Joined(at.each, weights);
          if (HidesPole(at.rig) || (!start_folds && FoldsInsideImage(at.rig)))
            readings.values[0] = std::numeric_limits<double>::infinity();
          return readings;
        },
        [&](const State& at, const Eigen::VectorXd& step) {
          return state_of(Stepped(at.rig, layout, step));
        },
        kTolerance);
  }
  ByMisfit misfits;
  for (int i = 0; i < Count(kMisfits); ++i)
    misfits[kMisfits[i]] = state.each[i].values.squaredNorm();
  return {.rig = std::move(state.rig),
          .intrinsics = intrinsics,
          .weights = weights,
          .cost = TradeOffCost(floors_, misfits)};
}

VolumeFit::Result VolumeFit::Best() const {
  constexpr double kAboutAsGood = 1.02;
  struct Candidate {
    Result result;
    double cost = 0;
    bool folds = false;
  };
  const auto fit = [&](LensModel lens) {
    Rig start = WithoutFields(full_);
    for (Camera& camera : start.cameras) {
      if (camera.lens != lens)
        camera = FitCamera(Unbent(camera, lens), SightsAcross(camera), /*tolerance=*/1e-3);
    }
    Candidate candidate{Fit(start, IntrinsicsAre::kEstimated)};
    candidate.cost = (Includes(LensModel::kBrown5, lens) ? 1 : kHandicap) * candidate.result.cost;
    candidate.folds = FoldsInsideImage(candidate.result.rig) || !std::isfinite(candidate.cost);
    return candidate;
  };
  const auto is_better = [](const Candidate& a, const Candidate& b, double margin) {
    return a.folds != b.folds ? b.folds : a.cost < margin * b.cost;
  };
  std::array<Candidate, 2> brown;
  ParallelFor(2, [&](int i) { brown[i] = fit(i == 0 ? LensModel::kBrown5 : LensModel::kBrown4); });
  Candidate best = brown[0];
  // What a polynomial cannot hold of a lens that is one is not radial, so no other model holds it.
  const bool is_polynomial = Includes(LensModel::kBrown5, full_.cameras[kLeft].lens);
  if (IsWide(full_) && (best.folds || !is_polynomial)) {
    for (const LensModel lens : {LensModel::kFisheye, LensModel::kRational}) {
      Candidate other = fit(lens);
      if (is_better(other, best, 1 / kAboutAsGood)) best = std::move(other);
    }
  }
  if (!is_better(brown[1], best, kAboutAsGood)) return best.result;
  // Without its tangential terms, and then without k2, it may still be as good.
  Candidate simplest = brown[1];
  for (const LensModel lens : {LensModel::kRadial2, LensModel::kRadial1}) {
    Candidate simpler = fit(lens);
    if (!is_better(simpler, best, kAboutAsGood)) break;
    simplest = std::move(simpler);
  }
  return simplest.result;
}

Eigen::MatrixXd VolumeFit::Response(const Result& fitted, const RigLayout& full_layout,
                                    const Readings& of_full) const {
  const RigLayout layout(fitted.rig, fitted.intrinsics);
  Eigen::MatrixXd normal_matrix = Eigen::MatrixXd::Zero(layout.count, layout.count);
  Eigen::MatrixXd mixed = Eigen::MatrixXd::Zero(layout.count, full_layout.count);
  for (const Misfit misfit : kMisfits) {
    const Eigen::MatrixXd slopes = ReadMisfit(misfit, fitted.rig, layout).slopes;
    AddGram(slopes, fitted.weights[misfit], normal_matrix);
    mixed += fitted.weights[misfit] *
             (misfit == Misfit::kShape
                  ? TimesTranspose(slopes, of_full.slopes)
                  : TimesTranspose(slopes, ReadMisfit(misfit, full_, full_layout).slopes));
  }
  // The rational model's numerator and denominator may cancel.
  constexpr double kRidge = 1e-12;
  normal_matrix.diagonal() *= 1 + kRidge;
  const std::optional<Eigen::MatrixXd> response = SolvePositiveDefinite(normal_matrix, mixed);
  if (!response) RejectUndetermined();
  return *response;
}

}  // namespace ghostboard
