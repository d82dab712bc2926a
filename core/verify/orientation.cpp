#include "core/verify/orientation.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/detect/pixels/grey_image.h"
#include "core/geometry/dense.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/shape_error.h"
#include "core/geometry/strain.h"
#include "core/observe/image_observations.h"
#include "core/solve/calibrate.h"
#include "core/verify/pose_from_matches.h"

namespace ghostboard {
namespace {

/// Speckle is not matched better than this, however many subsets are averaged.
constexpr double kMatchingBiasPx = 0.01;

const std::vector<Camera>& FullestCameras(const LoadedRig& intrinsics) {
  return intrinsics.belief ? intrinsics.belief->cameras : intrinsics.rig.cameras;
}

/// Those that fit as well as the best, the likeliest first.
std::vector<MatchedPose> LikelyPoses(const LoadedRig& intrinsics,
                                     const std::vector<PixelPair>& matches,
                                     const std::optional<Pose>& earlier) {
  std::vector<MatchedPose> poses = PosesFromMatches(FullestCameras(intrinsics), matches);
  if (poses.empty()) {
    throw InputError("No pose of two cameras explains the matches.",
                     "Check that the intrinsics are these cameras', in this order, and that the "
                     "cameras stand apart.");
  }
  constexpr double kAsGoodFactor = 1.2;
  const double most_px = std::hypot(kAsGoodFactor * poses[0].error_px, 2 * kMatchingBiasPx);
  std::erase_if(poses, [&](const MatchedPose& pose) { return pose.error_px > most_px; });
  // Cameras stand side by side rather than in a row, and camera 0 more often on the left.
  constexpr double kLeftPreference = 0.3;
  std::ranges::stable_sort(poses, {}, [&](const MatchedPose& pose) {
    const Vector3d baseline = pose.rig.Position(kRight);
    return earlier ? PoseDifferenceDeg(*earlier, pose.rig.RightFromLeft())
                   : std::abs(baseline.z()) - kLeftPreference * baseline.x();
  });
  return poses;
}

/// Where a pixel of the left image lies in space, by the matches round it.
Vector3d PointUnder(const Rig& rig, std::vector<PixelPair> matches, const Vector2d& mark) {
  constexpr int kNearest = 16;
  constexpr double kFarthestOutside = 0.3;  // In diagonals of the box round those.
  std::ranges::sort(matches, {},
                    [&](const PixelPair& match) { return (match[kLeft] - mark).squaredNorm(); });
  matches.resize(std::min(Count(matches), kNearest));
  Stereo<std::vector<Vector2d>> pixels;
  Eigen::AlignedBox2d around;
  for (const PixelPair& match : matches) {
    for (const int side : kSides) pixels[side].push_back(match[side]);
    around.extend(match[kLeft]);
  }
  const std::optional<Matrix3d> warp = FitHomography(pixels[kLeft], pixels[kRight]);
  const std::optional<Vector3d> point =
      warp ? Triangulate(rig, {mark, (*warp * mark.homogeneous()).hnormalized()}) : std::nullopt;
  if (point && around.exteriorDistance(mark) < kFarthestOutside * around.diagonal().norm())
    return *point;
  throw InputError(
      fmt::format("No speckle was matched round the mark at ({:g}, {:g}).", mark.x(), mark.y()),
      "Choose marks that lie well within the speckle that both cameras see.");
}

/// Scales the rig to the known length. Returns that length's derivatives by the layout's
/// parameters.
Eigen::VectorXd SetScale(const std::vector<PixelPair>& first_pair, const OrientOptions& options,
                         const RigLayout& layout, Rig& rig) {
  Vector3d& translation = rig.RightFromLeft().translation;
  if (!options.marks) {
    Eigen::VectorXd slope = Eigen::VectorXd::Zero(layout.count);
    slope.segment<kRelativePoseCount>(layout.cameras[kRight].pose.first).tail<3>() =
        translation.normalized();
    translation = options.length_mm * translation.normalized();
    return slope;
  }
  const Stereo<Vector3d> ends = {PointUnder(rig, first_pair, (*options.marks)[0]),
                                 PointUnder(rig, first_pair, (*options.marks)[1])};
  const double factor = options.length_mm / (ends[1] - ends[0]).norm();
  translation *= factor;
  const std::array probes = {PositionProbe(rig, {factor * ends[0], rig.All()}),
                             PositionProbe(rig, {factor * ends[1], rig.All()})};
  const Eigen::MatrixXd slopes = Read(probes, rig, layout).slopes;
  return Times(slopes.rightCols(3) - slopes.leftCols(3), (ends[1] - ends[0]).normalized());
}

/// Of the pose and the lenses. The pose takes up whatever of the lenses' errors and of `error_px`
/// it can. With E the n epipolar slopes and g the known length's, let N = E E^T / n and
/// H = N + g g^T, in blocks for the pose p and the lenses l. An error dl of the lenses moves the
/// pose by -H_pp^-1 H_pl dl, and the matches add error_px^2 H_pp^-1 N_pp H_pp^-1 to its covariance.
Eigen::MatrixXd OrientedCovariance(const Eigen::MatrixXd& epipolar_slopes,
                                   const Eigen::VectorXd& length_slope,
                                   const Eigen::MatrixXd& of_lenses, double error_px) {
  const Eigen::MatrixXd information =
      Gram(epipolar_slopes) / static_cast<double>(epipolar_slopes.cols());
  const Eigen::MatrixXd held = information + Gram(length_slope);
  const std::optional<Eigen::MatrixXd> inverse = InvertPositiveDefinite(held.topLeftCorner(6, 6));
  if (!inverse)
    throw InputError("The matches do not fix the pose.", "Show speckle over more of both images.");
  const Eigen::Index lenses = of_lenses.rows();
  Eigen::MatrixXd response(6 + lenses, lenses);
  response.topRows(6) = -Times(*inverse, held.topRightCorner(6, lenses));
  response.bottomRows(lenses).setIdentity();
  Eigen::MatrixXd covariance = TimesTranspose(Times(response, of_lenses), response);
  covariance.topLeftCorner(6, 6) +=
      Square(error_px) * Times(Times(*inverse, information.topLeftCorner(6, 6)), *inverse);
  return covariance;
}

Volume VolumeOf(const Rig& rig, const std::vector<Vector3d>& points) {
  constexpr double kLeastHalfRange = 0.02;
  constexpr double kStrayShare = 0.02;  // Of the points, at each end.
  std::vector<double> depths_mm;
  Eigen::AlignedBox2d pixels;
  for (const Vector3d& point : points) {
    depths_mm.push_back(point.z());
    pixels.extend(Project(rig.cameras[kLeft], point));
  }
  const double middle_mm = Median(depths_mm);
  return {{std::min(Quantile(depths_mm, kStrayShare), (1 - kLeastHalfRange) * middle_mm),
           std::max(Quantile(depths_mm, 1 - kStrayShare), (1 + kLeastHalfRange) * middle_mm)},
          RegionAround(pixels, rig.cameras[kLeft].size)};
}

/// The ordinary cameras in the pose in which they measure most nearly as the gauge's rig does.
Rig OrdinaryRig(const Rig& start, const ShapeGauge& gauge,
                const std::vector<Probe>& epipolar_probes, bool keep_baseline) {
  const RigLayout layout(start, IntrinsicsAre::kFixed);
  // A pixel of epipolar error counts as a few of the image's in the shape.
  constexpr double kEpipolarWeight = 3;
  constexpr double kBaselineStiffness = 1e3;
  constexpr double kTolerance = 1e-6;
  const double weight = kEpipolarWeight * gauge.Points()[0].point.z() / start.cameras[kLeft].fx /
                        std::sqrt(Count(epipolar_probes));
  const double stiffness = keep_baseline ? kBaselineStiffness : 0;
  const auto read = [&](const Rig& rig) {
    const Readings shape = gauge.Of(rig, layout);
    const Readings epipolar = Read(epipolar_probes, rig, layout);
    const Eigen::Index count = shape.values.size() + epipolar.values.size() + 1;
    Readings all{.values = Eigen::VectorXd(count), .slopes = Eigen::MatrixXd(6, count)};
    Vector6d along = Vector6d::Zero();
    along.tail<3>() = stiffness * rig.RightFromLeft().translation.normalized();
    all.values << shape.values, weight * epipolar.values,
        stiffness * (rig.BaselineMm() - start.BaselineMm());
    all.slopes << shape.slopes, weight * epipolar.slopes, along;
    return all;
  };
  return MinimiseSquares(
      start, read,
      [&](const Rig& rig, const Eigen::VectorXd& step) { return Stepped(rig, layout, step); },
      kTolerance);
}

std::string WhatToAdd(const Rig& rig, const std::vector<Vector3d>& points) {
  constexpr double kFlatRelief = 0.1;  // Of the specimen's RMS radius.
  constexpr double kNarrowRad = 0.1;
  const Vector3d centre = Centroid(points);
  const bool flat = RmsFromPlane(points) < kFlatRelief * RmsRadius(points);
  const bool narrow = RmsRadius(points) < kNarrowRad * centre.z();
  const double view_width_mm = centre.z() * rig.cameras[kLeft].size.width / rig.cameras[kLeft].fx;
  const char* cause = flat && narrow ? "The specimen is flat, and fills a narrow angle of view. "
                      : flat         ? "The specimen is flat. "
                      : narrow       ? "The specimen fills a narrow angle of view. "
                                     : "";
  return fmt::format(
      "{}Add pairs with it moved by {} mm or more towards and away from the cameras, and into the "
      "corners of the images; or calibrate with a target.",
      cause, Figures(view_width_mm / 4, 1));
}

std::vector<Finding> OrientedFindings(const Oriented& oriented,
                                      const std::vector<MatchedPose>& poses,
                                      const std::vector<Vector3d>& points, bool has_earlier) {
  // A tenth of a degree makes false strains of some hundred millionths.
  constexpr double kMostSigmaDeg = 0.1;
  constexpr double kMostSystematicPx = 0.25;
  const Rig& rig = oriented.loaded.rig;
  std::vector<Finding> findings;
  if (oriented.stereo_angle_sigma_deg > kMostSigmaDeg) {
    findings.push_back(
        {FindingCode::kAngleInDoubt,
         fmt::format("These images cannot tell the stereo angle better than {}°. {}",
                     Figures(oriented.stereo_angle_sigma_deg, 2), WhatToAdd(rig, points))});
  } else if (poses.size() > 1 && !has_earlier) {
    findings.push_back(
        {FindingCode::kAngleInDoubt,
         fmt::format(
             "These images cannot tell this pose from another, with a stereo angle of {:.1f}°. {}",
             StereoAngleDeg(poses[1].rig), WhatToAdd(rig, points))});
  }
  if (oriented.epipolar.systematic_px > kMostSystematicPx) {
    findings.push_back(
        {FindingCode::kIntrinsicsMismatch,
         fmt::format("No pose fits these images better than {:.2g} px. The intrinsics may be from "
                     "other cameras, swapped, or from before a refocus.",
                     oriented.epipolar.systematic_px)});
  }
  return findings;
}

std::vector<PixelPair> RoughMatches(const Stereo<cv::Mat>& images, std::vector<Seed>& seeds) {
  constexpr int kFewest = 30;
  for (const int search_px : kSeedSearchesPx) {
    if (Count(seeds) < kFewest)
      seeds =
          FindSeeds({GreyForDetection(images[kLeft]), GreyForDetection(images[kRight])}, search_px);
  }
  if (Count(seeds) < kFewest)
    throw InputError("No speckle pattern was found that both cameras see.",
                     "Show both cameras the same speckled surface, sharp and well lit.");
  std::vector<PixelPair> matches;
  matches.reserve(seeds.size());
  for (const Seed& seed : seeds) matches.push_back({seed.pixel, seed.warp.centre});
  return matches;
}

}  // namespace

Oriented OrientByMatches(const LoadedRig& intrinsics,
                         const std::vector<std::vector<PixelPair>>& pairs,
                         const OrientOptions& options) {
  constexpr int kMostProbes = 600;
  constexpr double kClickPx = 0.5;
  std::vector<PixelPair> matches;
  for (const std::vector<PixelPair>& pair : pairs)
    std::ranges::copy(pair, std::back_inserter(matches));
  const std::vector<MatchedPose> poses = LikelyPoses(intrinsics, matches, options.earlier);
  Rig full = poses[0].rig;
  const Eigen::MatrixXd of_lenses =
      intrinsics.belief ? intrinsics.belief->covariance : Eigen::MatrixXd();
  const RigLayout layout(full,
                         of_lenses.size() > 0 ? IntrinsicsAre::kEstimated : IntrinsicsAre::kFixed);
  const Eigen::VectorXd length_slope = SetScale(pairs[0], options, layout, full);

  std::vector<Vector3d> points;
  std::vector<Probe> probes;
  for (const PixelPair& match : Thinned(matches, kMostProbes)) {
    if (const std::optional<Vector3d> point = Triangulate(full, match))
      probes.push_back(EpipolarProbe(full, points.emplace_back(*point)));
  }
  Oriented oriented{
      .loaded = intrinsics, .stereo_angle_sigma_deg = 0, .epipolar = CheckEpipolar(full, matches)};
  const double error_px = std::hypot(std::max(oriented.epipolar.systematic_px, kMatchingBiasPx),
                                     oriented.epipolar.rms_px / std::sqrt(Count(matches)));
  const Eigen::MatrixXd covariance =
      OrientedCovariance(Read(probes, full, layout).slopes, length_slope, of_lenses, error_px);
  const Pose& pose = full.RightFromLeft();
  oriented.stereo_angle_sigma_deg = StereoSigmasOf(full, kSides, covariance).angle_deg;

  Digest digest{.corrected = full,
                .sigma = Eigen::VectorXd::Zero(ParameterCount(full)),
                .volume = VolumeOf(full, points)};
  digest.belief = intrinsics.belief;
  digest.sigma.head<6>() = covariance.diagonal().head<6>().cwiseSqrt();
  digest.scale_sigma =
      std::hypot(options.length_sigma,
                 options.marks ? kClickPx / ((*options.marks)[0] - (*options.marks)[1]).norm() : 0);
  const ShapeGauge gauge(full, digest.volume);
  LoadedRig& loaded = oriented.loaded;
  loaded.rig = OrdinaryRig({intrinsics.rig.cameras, pose}, gauge, probes, !options.marks);
  digest.corrected_shape_error_um =
      1000 * std::sqrt(Inner(Gram(gauge.Of(full, layout).slopes), covariance));
  digest.shape_error_um = std::hypot(digest.corrected_shape_error_um,
                                     ShapeDifferenceUm(loaded.rig, full, digest.volume));
  loaded.digest = std::move(digest);
  loaded.has_pose = true;
  std::ranges::copy(OrientedFindings(oriented, poses, points, options.earlier.has_value()),
                    std::back_inserter(loaded.findings));
  loaded.findings.push_back(
      {FindingCode::kOriented,
       fmt::format(
           "The pose is from {} matches in {} of a specimen, and the scale from {} of {:g} mm.{}",
           matches.size(), Counted(Count(pairs), "pair"),
           options.marks ? "a distance" : "a baseline", options.length_mm,
           of_lenses.size() > 0 ? ""
                                : " The intrinsics state no uncertainty, so the errors may be "
                                  "several times larger.")});
  return oriented;
}

Oriented Orient(const LoadedRig& intrinsics, const ImageSet& images, const OrientOptions& options) {
  if (intrinsics.rig.CameraCount() != 2) {
    throw InputError(
        fmt::format("A pose is found between two cameras, and these intrinsics are of {}.",
                    intrinsics.rig.CameraCount()),
        "Give a calibration of two cameras, or one of each with a comma between.");
  }
  LoadedRig sized = intrinsics;
  sized.rig.cameras = ForImages(intrinsics.rig.cameras, UsualImageSizes(images));
  std::vector<std::vector<PixelPair>> pairs;
  std::vector<Seed> hints;
  Rig rough;
  for (const ImagePair& pair : SomePairs(PairOf(images, kSides).pairs, options.most_pairs)) {
    try {
      const Stereo<cv::Mat> both = OfPair(ReadPair(images, pair));
      ForImages(sized.rig.cameras, {SizeOf(both[kLeft]), SizeOf(both[kRight])});
      if (pairs.empty())
        rough = LikelyPoses(sized, RoughMatches(both, hints), options.earlier)[0].rig;
      const SpecimenChecker checker({rough}, pair.name, both, options.matching, hints);
      pairs.push_back(checker.Result().First().matches);
      hints = checker.Hints();
    } catch (const InputError& error) {
      if (pairs.empty()) throw;
      sized.findings.push_back({FindingCode::kSkippedImages,
                                fmt::format("Pair {} was left out. {}", pair.name, error.Cause())});
    }
  }
  return OrientByMatches(sized, pairs, options);
}

}  // namespace ghostboard
