#include "core/detect/charuco.h"

#include <opencv2/aruco.hpp>
#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <limits>
#include <utility>

#include "core/base/numbers.h"
#include "core/detect/corner_refinement.h"
#include "core/detect/grey_image.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

/// The corners of a marker's square, clockwise from its top left, by the marker's id.
using Squares = std::map<int, std::array<Vector2d, 4>>;

constexpr std::array<Cell, 4> kSquareCorners = {{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
constexpr int kFewestCorners = 6;

Squares ReadMarkers(Pyramid& pyramid, int level, const Target& target,
                    const ArucoDictionary& dictionary, Effort effort) {
  const cv::Mat image = pyramid.Level(level);
  cv::Mat bytes;
  image.convertTo(bytes, CV_8U, GainTo8Bit(image));
  const cv::Ptr<cv::aruco::DetectorParameters> parameters = cv::aruco::DetectorParameters::create();
  parameters->minMarkerPerimeterRate =
      6.0 * (dictionary.bits + 2) / std::max(image.cols, image.rows);

  // A small image can afford all of OpenCV's thresholds, and its small markers need them.
  if (effort == Effort::kLive && std::max(image.cols, image.rows) > 800)
    parameters->adaptiveThreshWinSizeMin = parameters->adaptiveThreshWinSizeMax = 15;
  std::vector<std::vector<cv::Point2f>> outlines;
  std::vector<int> ids;
  const cv::Ptr<cv::aruco::Dictionary> codes =
      cv::aruco::getPredefinedDictionary(dictionary.opencv_id);
  cv::aruco::detectMarkers(bytes, codes, outlines, ids, parameters);
  if (Count(ids) < 2 * kFewestCorners) {
    // Blur runs a marker's cells together. Sharpening parts them again.
    cv::Mat soft;
    cv::GaussianBlur(bytes, soft, {}, 2.5);
    cv::addWeighted(bytes, 3, soft, -2, 0, soft);
    std::vector<std::vector<cv::Point2f>> more_outlines;
    std::vector<int> more_ids;
    cv::aruco::detectMarkers(soft, codes, more_outlines, more_ids, parameters);
    if (more_ids.size() > ids.size()) {
      ids = std::move(more_ids);
      outlines = std::move(more_outlines);
    }
  }

  const std::array<Vector2d, 4> unit = {Vector2d(-1, -1), Vector2d(1, -1), Vector2d(1, 1),
                                        Vector2d(-1, 1)};
  Squares squares;
  for (int i = 0; i < Count(ids); ++i) {
    std::array<Vector2d, 4> outline;
    for (int corner = 0; corner < 4; ++corner)
      outline[corner] = Pyramid::ToFullSize({outlines[i][corner].x, outlines[i][corner].y}, level);
    const std::optional<Matrix3d> homography = FitHomography(unit, outline);
    if (!homography) continue;
    // The outline runs through the centres of the marker's outermost pixels.
    const double side_px = (outline[2] - outline[0]).norm() / std::sqrt(2.0);
    const double reach = target.pitch_mm / target.marker_mm * (1 + (1 << level) / side_px);
    for (int corner = 0; corner < 4; ++corner)
      squares[ids[i]][corner] = (*homography * (reach * unit[corner]).homogeneous()).hnormalized();
  }
  return squares;
}

struct Assembly {
  Target layout;
  Lattice corners;
  int agreements = 0;     ///< Corners that two markers put in one place.
  bool in_doubt = false;  ///< Another layout does as well.
};

/// Puts the squares where a layout has their ids, and keeps those that adjoin another there.
Assembly Assemble(const Squares& squares, const Target& layout) {
  struct Claim {
    int id;
    Vector2d pixel;
    double size_px;
  };
  std::map<Cell, std::vector<Claim>> claims;
  const int across = layout.columns + 1;
  for (const auto& [id, square] : squares) {
    // Of any two squares in a row, one is light.
    for (const int place : {2 * id, 2 * id + 1}) {
      const Cell at{place % across, place / across};
      if (IsDarkSquare(layout, at.column, at.row)) continue;
      const double size_px =
          std::min((square[1] - square[0]).norm(), (square[3] - square[0]).norm());
      for (int corner = 0; corner < 4; ++corner)
        claims[at + kSquareCorners[corner] - Cell{1, 1}].push_back({id, square[corner], size_px});
    }
  }
  Assembly assembly{layout, {}, 0, false};
  std::map<int, bool> confirmed;
  for (const auto& [cell, both] : claims) {
    if (both.size() != 2 || (both[0].pixel - both[1].pixel).norm() > 0.3 * both[0].size_px)
      continue;
    ++assembly.agreements;
    confirmed[both[0].id] = confirmed[both[1].id] = true;
  }
  for (auto& [cell, list] : claims) {
    std::erase_if(list, [&](const Claim& claim) { return !confirmed[claim.id]; });
    if (list.empty() || std::min(cell.column, cell.row) < 0 || cell.column >= layout.columns ||
        cell.row >= layout.rows)
      continue;
    assembly.corners[cell] = (list.front().pixel + list.back().pixel) / 2;
  }
  return assembly;
}

/// The best of the two layouts, each also with columns and rows swapped.
Assembly AssembleAnyLayout(const Squares& squares, const Target& target) {
  Assembly best{target, {}, 0, false};
  for (const bool swapped : {false, true}) {
    for (const bool other_layout : {false, true}) {
      Target layout = target;
      if (swapped) std::swap(layout.columns, layout.rows);
      layout.old_layout = target.old_layout != other_layout;
      Assembly assembly = Assemble(squares, layout);
      if (assembly.agreements == best.agreements && assembly.layout != best.layout)
        best.in_doubt = true;
      if (assembly.agreements > best.agreements) best = std::move(assembly);
    }
  }
  return best;
}

/// The board of another width, if the markers adjoin clearly better on one.
std::optional<Target> BetterSize(const Squares& squares, const Target& target, int agreements) {
  // On the right board, most markers that were read adjoin about two others.
  if (agreements > 1.2 * Count(squares) || squares.empty()) return std::nullopt;
  std::optional<Target> best;
  int most = std::max(agreements * 3 / 2, kFewestCorners - 1);
  Target layout = target;
  for (layout.columns = 3; layout.columns < 100; ++layout.columns) {
    layout.rows = std::max(target.rows + layout.columns - target.columns, 3);
    for (const bool old_layout : {false, true}) {
      layout.old_layout = old_layout;
      const int count = Assemble(squares, layout).agreements;
      if (count <= most) continue;
      most = count;
      best = layout;
      best->old_layout = target.old_layout;
    }
  }
  return best;
}

bool SameFamily(const ArucoDictionary& a, const ArucoDictionary& b) {
  const std::size_t length = a.name.starts_with('a') ? 20 : 3;
  return a.name.substr(0, length) == b.name.substr(0, length);
}

/// Each holds the markers of the smaller ones of its family.
std::vector<ArucoDictionary> LargestOfEachFamily() {
  std::vector<ArucoDictionary> largest;
  for (const ArucoDictionary& dictionary : ArucoDictionaries()) {
    if (!largest.empty() && SameFamily(largest.back(), dictionary)) largest.pop_back();
    largest.push_back(dictionary);
  }
  return largest;
}

ArucoDictionary SmallestFor(const Target& target, const ArucoDictionary& family) {
  for (const ArucoDictionary& dictionary : ArucoDictionaries()) {
    if (SameFamily(dictionary, family) &&
        dictionary.size >= (target.columns + 1) * (target.rows + 1) / 2)
      return dictionary;
  }
  return family;
}

/// The smallest dictionary whose markers make up the board.
std::optional<Target> BetterDictionary(Pyramid& pyramid, int level, Target target) {
  for (const ArucoDictionary& family : LargestOfEachFamily()) {
    if (AssembleAnyLayout(ReadMarkers(pyramid, level, target, family, Effort::kLive), target)
            .agreements < kFewestCorners)
      continue;
    const ArucoDictionary smallest = SmallestFor(target, family);
    if (std::exchange(target.dictionary, smallest) == smallest) break;
    return target;
  }
  return std::nullopt;
}

/// The distance from a marker to its nearest neighbour along one axis, in the squares' own sides.
double StepInSides(const Squares& squares) {
  std::vector<double> steps;
  for (const auto& [id, square] : squares) {
    Eigen::Matrix2d sides;
    sides << square[1] - square[0] + square[2] - square[3],
        square[3] - square[0] + square[2] - square[1];
    double nearest = std::numeric_limits<double>::infinity();
    for (const auto& [other_id, other] : squares) {
      if (other_id != id)
        nearest = std::min(
            nearest, (sides.inverse() * (other[0] + other[2] - square[0] - square[2])).norm());
    }
    steps.push_back(nearest / std::sqrt(2.0));
  }
  return Median(std::move(steps));
}

}  // namespace

std::optional<Target> GuessCharuco(Pyramid& pyramid) {
  constexpr int kMostAcross = 99;
  const int level = pyramid.LevelWithin(1300);
  Assembly best{{}, {}, kFewestCorners - 1, false};
  for (const ArucoDictionary& family : LargestOfEachFamily()) {
    Target layout{.kind = TargetKind::kCharuco,
                  .rows = kMostAcross,
                  .pitch_mm = 1,
                  .marker_mm = 1,
                  .dictionary = family};
    const Squares markers = ReadMarkers(pyramid, level, layout, family, Effort::kLive);
    if (Count(markers) < kFewestCorners) continue;
    layout.marker_mm = std::clamp(1 / StepInSides(markers), 0.25, 0.95);
    const Squares squares = ReadMarkers(pyramid, level, layout, family, Effort::kLive);
    for (layout.columns = 3; layout.columns < kMostAcross; ++layout.columns) {
      for (const bool old_layout : {false, true}) {
        layout.old_layout = old_layout;
        if (Assembly assembly = Assemble(squares, layout); assembly.agreements > best.agreements)
          best = std::move(assembly);
      }
    }
  }
  if (best.corners.empty()) return std::nullopt;
  // The last row of squares has corners along its lower edge too, which are not inner ones.
  best.layout.rows = std::max(Extent(best.corners).row - 1, 3);
  best.layout.dictionary = SmallestFor(best.layout, best.layout.dictionary);
  return best.layout;
}

Detection DetectCharuco(Pyramid& pyramid, const Target& target, Effort effort) {
  const cv::Mat& grey = pyramid.Level(0);
  const bool precise = effort == Effort::kPrecise;
  const int first_level = pyramid.LevelWithin(precise ? 2100 : 1300);
  std::vector<int> levels = {first_level};
  if (precise && pyramid.LevelWithin(700) > first_level) levels.push_back(pyramid.LevelWithin(700));
  if (precise && first_level > 0) levels.push_back(first_level - 1);

  Detection detection;
  for (const int level : levels) {
    const Squares squares = ReadMarkers(pyramid, level, target, target.dictionary, effort);
    const Assembly assembly = AssembleAnyLayout(squares, target);
    if (precise) detection.other_target = BetterSize(squares, target, assembly.agreements);
    if (detection.other_target) return detection;

    const RefinedLattice measured = precise
                                        ? RefineCorners(grey, assembly.corners, BlankShare(target))
                                        : RefinedLattice{assembly.corners, 0};
    if (Count(measured.lattice) < kFewestCorners) continue;
    return {AsView(measured.lattice, assembly.layout.columns), assembly.layout, measured.blur_px,
            std::nullopt, assembly.in_doubt};
  }
  if (precise) detection.other_target = BetterDictionary(pyramid, first_level, target);
  return detection;
}

}  // namespace ghostboard
