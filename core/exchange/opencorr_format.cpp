#include <fmt/core.h>

#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"

namespace ghostboard {
namespace {

constexpr std::array kOpenCorrRows = {"Fx", "Fy", "Fs", "Cx", "Cy", "K1", "K2", "K3", "K4", "K5",
                                      "K6", "P1", "P2", "Tx", "Ty", "Tz", "Rx", "Ry", "Rz"};
constexpr int kOpenCorrRowCount = Count(kOpenCorrRows);
constexpr int kTranslationRow = 13;
/// The row of each of OpenCV's terms.
constexpr std::array kRowOfTerm = {5, 6, 11, 12, 7, 8, 9, 10};

/// The lines after the header. Empty unless they are as many as OpenCorr reads.
std::vector<std::string_view> OpenCorrLines(std::string_view text) {
  constexpr std::size_t kMostBytes = 20'000;
  std::vector<std::string_view> lines;
  if (text.size() <= kMostBytes) lines = Split(text, "\n");
  std::erase_if(lines, [](std::string_view line) {
    return line.find_first_not_of(" \t,;") == std::string_view::npos || line.starts_with("sep=");
  });
  if (Count(lines) == kOpenCorrRowCount + 1) lines.erase(lines.begin());
  if (Count(lines) != kOpenCorrRowCount) lines.clear();
  return lines;
}

std::vector<std::string> Cells(std::string_view line) {
  const char separator = line.find(';') != std::string_view::npos    ? ';'
                         : line.find('\t') != std::string_view::npos ? '\t'
                                                                     : ',';
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"')
      quoted = !quoted;
    else if (c == separator && !quoted)
      cells.emplace_back();
    else
      cells.back() += c;
  }
  while (cells.size() > 1 && Trim(cells.back()).empty()) cells.pop_back();
  return cells;
}

/// OpenCorr goes by the order alone. Labels overrule that if they are all there.
Fields OpenCorrFields(std::string_view text, const std::string& file) {
  Fields by_order(file);
  Fields by_label(file);
  const std::vector<std::string_view> lines = OpenCorrLines(text);
  for (int row = 0; row < Count(lines); ++row) {
    const std::vector<std::string> cells = Cells(lines[row]);
    for (int column = 1; column < Count(cells); ++column) {
      by_order.Add(kOpenCorrRows[row], cells[column]);
      by_label.Add(Capitalised(PlainLabel(cells[0])), cells[column]);
    }
  }
  return std::ranges::all_of(kOpenCorrRows, [&](const char* row) { return by_label.Has(row); })
             ? by_label
             : by_order;
}

/// Cameras that converge each lean from the square to their baseline by about half their angle.
/// Degrees taken for radians turn the second camera, and leave it square to the baseline.
bool MayBeDegrees(const Rig& rig) {
  constexpr double kWidestUsualDeg = 60;
  constexpr double kParallelWithinDeg = 5;
  constexpr double kLeastLeanShare = 0.25;
  const double angle_deg = StereoAngleDeg(rig);
  const Vector3d& baseline = rig.RightFromLeft().translation;
  const double lean_deg = Degrees(std::atan2(std::abs(baseline.z()), baseline.head<2>().norm()));
  return angle_deg > kWidestUsualDeg ||
         (angle_deg > kParallelWithinDeg && lean_deg < kLeastLeanShare * angle_deg);
}

}  // namespace

ExportedFiles WriteOpenCorr(const Rig& rig, const Pose& left_from_world) {
  Eigen::Matrix<double, kOpenCorrRowCount, 2> table;
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    const Pose pose = rig.camera_from_rig[side] * left_from_world;
    table.col(side).head<5>() << camera.fx, camera.fy, camera.skew, camera.cx, camera.cy;
    for (int i = 0; i < kDistortionCount; ++i) table(kRowOfTerm[i], side) = camera.distortion[i];
    table.col(side).tail<6>() << pose.translation, RotationVector(pose.rotation);
  }
  std::string text = "Parameter,Camera1,Camera2\n";
  for (int row = 0; row < kOpenCorrRowCount; ++row)
    text += fmt::format("{},{}\n", kOpenCorrRows[row], Reals(table.row(row), ","));
  return {{"opencorr.csv", text}};
}

bool LooksLikeOpenCorr(std::string_view text) {
  const std::vector<std::string_view> lines = OpenCorrLines(text);
  return !lines.empty() &&
         std::ranges::all_of(lines, [](std::string_view line) { return Cells(line).size() >= 3; });
}

LoadedRig ReadOpenCorr(std::string_view text, const std::string& file) {
  const Fields fields = OpenCorrFields(text, file);
  Eigen::Matrix<double, kOpenCorrRowCount, 2> table;
  for (int row = 0; row < kOpenCorrRowCount; ++row)
    table.row(row) = fields.Numbers(kOpenCorrRows[row], 2);

  LoadedRig loaded;
  // A rotation vector need be no longer than pi.
  constexpr double kLongestRotationRad = 1.05 * kPi;
  const bool in_degrees = table.bottomRows<3>().colwise().norm().maxCoeff() > kLongestRotationRad;
  if (in_degrees) {
    loaded.findings.push_back(
        {FindingCode::kImported,
         "Rx, Ry and Rz are too large for OpenCorr's radians. They were read as ZYX angles in "
         "degrees, as Stereo-ALDIC reads this layout."});
  }
  Stereo<Pose> camera_from_world;
  for (const int side : kSides) {
    const Eigen::VectorXd column = table.col(side);
    loaded.rig.cameras[side] =
        PinholeCamera({}, column[0], column[1], column[3], column[4], column[2]);
    SetOpenCvTerms(loaded, side, column(kRowOfTerm));
    camera_from_world[side] = {
        in_degrees ? RotationFromZyxDeg(column.tail<3>()) : RotationFromVector(column.tail<3>()),
        column.segment<3>(kTranslationRow)};
  }
  loaded.rig.RightFromLeft() = camera_from_world[kRight] * camera_from_world[kLeft].Inverse();
  if (!in_degrees && MayBeDegrees(loaded.rig)) {
    loaded.findings.push_back(
        {FindingCode::kUnitInDoubt,
         fmt::format("Rx, Ry and Rz were read as OpenCorr's radians, which gives a stereo angle of "
                     "{:.1f}°. If the file is for Stereo-ALDIC, they are degrees, the angle is "
                     "about {:.1f}° and this rig is wrong: give its DICe or MatchID file instead.",
                     StereoAngleDeg(loaded.rig), Radians(StereoAngleDeg(loaded.rig)))});
  }
  return loaded;
}

}  // namespace ghostboard
