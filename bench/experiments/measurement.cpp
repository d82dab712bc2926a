// What a calibration does to a measurement: the paper's Tables 1 and 2, its Section 4.3, and its
// Appendices C and D.

#include <fmt/core.h>

#include <cmath>

#include "bench/experiments/experiments.h"
#include "bench/experiments/strategies.h"
#include "core/base/text.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/pose_fit.h"

namespace ghostboard {
namespace {

constexpr int kTrials = 50;
constexpr double kNoisePx = 0.2;

Observations CoveringPairs(const Setup& setup, int count, int seed) {
  Random random(seed);
  return ObservePoses(setup.preset.rig, setup.preset.target,
                      CoveringRandomPoses(setup.preset, count, random), setup.noise_px, random);
}

Vector3d Measured(const Rig& estimate, const Rig& truth, const Vector3d& point) {
  return Triangulate(estimate, {Project(truth.cameras[kLeft], point),
                                Project(truth.cameras[kRight], truth.RightFromLeft() * point)})
      .value();
}

/// Reprojection error in px and triangulation error in µm on 20 fresh, noise-free pairs, so that
/// all of either is the calibration's.
std::vector<double> ErrorsOnFreshPairs(const RigPreset& preset, const Rig& estimate) {
  Random random(9999);
  const std::vector<Vector3d> points = TargetPoints(preset.target);
  const std::vector<Pose> poses = RandomPoses(preset, 20, random);
  double squared_px = 0;
  double distance_mm = 0;
  for (const Pose& pose : poses) {
    const PoseFit fit =
        RefinePairPose(estimate, points, ProjectPoints(preset.rig, points, pose, 0, random), pose);
    squared_px += Square(fit.rms_px) / Count(poses);
    for (const Vector3d& point : points)
      distance_mm += (Measured(estimate, preset.rig, pose * point) - fit.pose * point).norm();
  }
  return {std::sqrt(squared_px), 1000 * distance_mm / (Count(poses) * Count(points))};
}

/// The RMS error of the axial strain, in microstrain, over 10 mm gauges on the front of a cylinder
/// 100 mm across and 200 mm tall that is compressed by 1 % against its base.
double StrainError(const RigPreset& preset, const Rig& estimate) {
  constexpr double kStrain = -0.01;
  const Pose cylinder = HomePose(preset) * Pose{Matrix3d::Identity(), TargetCentre(preset.target)};
  const auto length = [&](double angle, double height_mm, double strain) {
    const auto at = [&](double height) {
      const double radius = 50 * (1 - 0.3 * strain);
      return Measured(estimate, preset.rig,
                      cylinder * Vector3d(radius * std::sin(angle), 100 - height * (1 + strain),
                                          50 - radius * std::cos(angle)));
    };
    return (at(height_mm + 10) - at(height_mm)).norm();
  };
  double squared = 0;
  int count = 0;
  for (int degrees = -50; degrees <= 50; degrees += 10) {
    for (int height_mm = 0; height_mm < 200; height_mm += 10, ++count) {
      squared += Square(length(Radians(degrees), height_mm, kStrain) /
                            length(Radians(degrees), height_mm, 0) -
                        1 - kStrain);
    }
  }
  return 1e6 * std::sqrt(squared / count);
}

Rig AveragedMonocularPoses(Rig rig, const Observations& observations) {
  const std::vector<Vector3d> points = TargetPoints(observations.target);
  Vector6d sum = Vector6d::Zero();
  for (const ObservedPair& pair : observations.pairs) {
    const auto pose = [&](int side) {
      return FitViewPose(rig.cameras[side], points, pair.views[side]).value().pose;
    };
    sum += PoseParameters(pose(kRight) * pose(kLeft).Inverse());
  }
  rig.RightFromLeft() = PoseFromParameters(sum / Count(observations.pairs));
  return rig;
}

/// Minimises the epipolar distances alone, and then takes the scale from the target's diagonals.
Rig EpipolarOnly(Rig rig, const Observations& observations) {
  std::vector<Match> matches;
  for (const ObservedPair& pair : observations.pairs)
    std::ranges::copy(Matches(pair.views), std::back_inserter(matches));
  const auto distances = [&](const Vector6d& pose) {
    const Rig trial{rig.cameras, PoseFromParameters(pose)};
    Eigen::VectorXd values(Count(matches));
    for (int i = 0; i < Count(matches); ++i)
      values[i] = EpipolarDistancePx(trial, matches[i].pixels).value();
    return values;
  };
  // The translation's x is held, which is the scale.
  constexpr std::array kFree = {0, 1, 2, 4, 5};
  Vector6d pose = PoseParameters(rig.RightFromLeft());
  for (int iteration = 0; iteration < 3; ++iteration) {
    const Eigen::VectorXd now = distances(pose);
    Eigen::MatrixXd slope(now.size(), Count(kFree));
    for (int i = 0; i < Count(kFree); ++i)
      slope.col(i) = (distances(pose + 1e-5 * Vector6d::Unit(kFree[i])) - now) / 1e-5;
    pose(kFree) -= SolveLeastSquares(slope, now);
  }
  rig.RightFromLeft() = PoseFromParameters(pose);
  double measured_mm = 0;
  for (const ObservedPair& pair : observations.pairs) {
    const std::vector<Match> ends = Matches(pair.views);
    measured_mm += (Triangulate(rig, ends.front().pixels).value() -
                    Triangulate(rig, ends.back().pixels).value())
                       .norm() /
                   Count(observations.pairs);
  }
  rig.RightFromLeft().translation *= TargetPoints(observations.target).back().norm() / measured_mm;
  return rig;
}

}  // namespace

std::string Tables(const Path& /*folder*/) {
  const std::array<std::string, 6> names = {"2 random",     "10 random",    "20 random",
                                            "2 + 2 guided", "2 + 4 guided", "2 + 6 guided"};
  constexpr std::array kCounts = {2, 10, 20, 4, 6, 8};
  std::vector<std::vector<std::string>> rows(names.size());
  for (const char* rig : {"low", "high"}) {
    const Setup setup = PapersSetup(rig, kNoisePx);
    const std::vector<double> medians = Medians(kTrials, [&](int seed) {
      const std::array sets = {CoveringPairs(setup, 20, seed),
                               RunTrial(setup, OneAtATime, seed).observations};
      std::vector<double> figures;
      for (int i = 0; i < Count(kCounts); ++i) {
        std::ranges::copy(
            ErrorsOnFreshPairs(setup.preset, SolveFirst(setup, sets[i / 3], kCounts[i]).rig),
            std::back_inserter(figures));
      }
      return figures;
    });
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (rows[i].empty()) rows[i].push_back(names[i]);
      rows[i].insert(rows[i].end(), {Figures(medians[2 * i], 2), Figures(medians[2 * i + 1], 2)});
    }
  }
  std::string table = Header({"Pairs", "`low` reprojection, px", "`low` triangulation, µm",
                              "`high` reprojection, px", "`high` triangulation, µm"});
  for (const std::vector<std::string>& row : rows) table += Row(row);
  return table;
}

std::string Strain(const Path& /*folder*/) {
  std::string table = Header({"Intrinsics", "8 random, µε", "2 + 6 guided, µε"});
  for (const IntrinsicsAre intrinsics : {IntrinsicsAre::kFixed, IntrinsicsAre::kEstimated}) {
    Setup setup = PapersSetup("low", kNoisePx);
    setup.intrinsics = intrinsics;
    const std::vector<double> medians = Medians(kTrials, [&](int seed) {
      const auto error = [&](const Observations& observations) {
        return StrainError(setup.preset, SolveFirst(setup, observations, 8).rig);
      };
      return std::vector{error(CoveringPairs(setup, 8, seed)),
                         error(RunTrial(setup, OneAtATime, seed).observations)};
    });
    table += Row({intrinsics == IntrinsicsAre::kFixed ? "known" : "unknown", Figures(medians[0], 2),
                  Figures(medians[1], 2)});
  }
  return table;
}

std::string Baselines(const Path& /*folder*/) {
  const Setup setup = PapersSetup("low", kNoisePx);
  const Rig& truth = setup.preset.rig;
  const std::vector<double> medians = Medians(kTrials, [&](int seed) {
    const Observations observations = CoveringPairs(setup, 20, seed);
    const Rig averaged = AveragedMonocularPoses({truth.cameras, {}}, observations);
    std::vector<double> figures;
    for (const Rig& rig : {averaged, EpipolarOnly(averaged, observations),
                           SolveFirst(setup, observations, 20).rig}) {
      const RelativePoseError error =
          CompareRelativePose(rig.RightFromLeft(), truth.RightFromLeft());
      figures.insert(figures.end(), {error.rotation_deg, error.translation_percent,
                                     ErrorsOnFreshPairs(setup.preset, rig)[1]});
    }
    return figures;
  });
  std::string table =
      Header({"Estimate", "Rotation error, °", "Translation error, %", "Triangulation, µm"});
  std::size_t first = 0;
  for (const char* name :
       {"Averaged monocular poses", "Epipolar constraint only", "Bundle adjustment"}) {
    table += Row({name, Figures(medians[first], 2), Figures(medians[first + 1], 2),
                  Figures(medians[first + 2], 2)});
    first += 3;
  }
  return table;
}

}  // namespace ghostboard
