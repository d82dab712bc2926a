// MatchID and pyvale store the same 26 numbers, under other labels and in another order.

#include <fmt/core.h>

#include <set>

#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"

namespace ghostboard {
namespace {

struct Labels {
  const char* camera_prefix;
  /// In the file's order, each with its place among fx fy cx cy k1 k2 p1 p2 k3 skew.
  std::array<std::pair<const char*, int>, 10> camera;
  std::array<const char*, 6> pose;  ///< The translation, then ZYX angles.
  char separator;

  [[nodiscard]] std::string OfCamera(int side, const char* label) const {
    return fmt::format("{}{}_{}", camera_prefix, side, label);
  }
};

constexpr int kSkewPlace = 9;

constexpr Labels kMatchIdLabels = {
    .camera_prefix = "Cam",
    .camera = {{{"Fx [pixels]", 0},
                {"Fy [pixels]", 1},
                {"Fs [pixels]", kSkewPlace},
                {"Kappa 1", 4},
                {"Kappa 2", 5},
                {"Kappa 3", 8},
                {"P1", 6},
                {"P2", 7},
                {"Cx [pixels]", 2},
                {"Cy [pixels]", 3}}},
    .pose = {"Tx [mm]", "Ty [mm]", "Tz [mm]", "Theta [deg]", "Phi [deg]", "Psi [deg]"},
    .separator = ';'};

constexpr Labels kPyvaleLabels = {
    .camera_prefix = "cam",
    .camera = {{{"fx_px", 0},
                {"fy_px", 1},
                {"fs_px", kSkewPlace},
                {"cx_px", 2},
                {"cy_px", 3},
                {"k1", 4},
                {"k2", 5},
                {"p1", 6},
                {"p2", 7},
                {"k3", 8}}},
    .pose = {"tx_mm", "ty_mm", "tz_mm", "theta_deg", "phi_deg", "psi_deg"},
    .separator = ','};

std::string WriteLabelled(const Rig& rig, const Labels& labels) {
  std::string text;
  const auto line = [&](const std::string& label, double value) {
    text += label + labels.separator + Real(value) + '\n';
  };
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    for (const auto& [label, place] : labels.camera)
      line(labels.OfCamera(side, label),
           place == kSkewPlace ? camera.skew : camera.Parameters()[place]);
  }
  Vector6d pose;
  pose << rig.RightFromLeft().translation, ZyxDeg(rig.RightFromLeft().rotation);
  for (int i = 0; i < 6; ++i) line(labels.pose[i], pose[i]);
  return text;
}

LoadedRig ReadLabelled(const Fields& fields, const Labels& labels) {
  std::set<std::string> known;
  const auto number = [&](const std::string& label) {
    // Some files leave the units out.
    const std::string whole = PlainLabel(label);
    const std::string bare = whole.substr(0, whole.find('['));
    return fields.Number(
        *known.insert(!fields.Has(whole) && fields.Has(bare) ? bare : whole).first);
  };
  LoadedRig loaded;
  for (const int side : kSides) {
    Eigen::Vector<double, 10> values;
    for (const auto& [label, place] : labels.camera)
      values[place] = number(labels.OfCamera(side, label));
    loaded.rig.cameras[side] =
        PinholeCamera({}, values[0], values[1], values[2], values[3], values[kSkewPlace]);
    SetOpenCvTerms(loaded, side, values.segment<5>(kPinholeCount));
  }
  Vector6d pose;
  for (int i = 0; i < 6; ++i) pose[i] = number(labels.pose[i]);
  loaded.rig.RightFromLeft() = {RotationFromZyxDeg(pose.tail<3>()), pose.head<3>()};

  std::vector<std::string> unknown;
  for (const std::string& label : fields.Places()) {
    if (!known.contains(label) && ParseNumber(fields.Text(label)).value_or(0) != 0)
      unknown.push_back(Excerpt(label));
  }
  if (!unknown.empty()) {
    loaded.findings.push_back(
        {FindingCode::kImported,
         fmt::format("Not zero, but left out because their meaning is not known: {}. If they are "
                     "lens terms, the cameras were read wrongly.",
                     Listed(unknown))});
  }
  return loaded;
}

}  // namespace

ExportedFiles WriteMatchId(const Rig& rig) {
  return {{"calibration.caldat", WriteLabelled(rig, kMatchIdLabels)}};
}

LoadedRig ReadMatchId(const Fields& fields) { return ReadLabelled(fields, kMatchIdLabels); }

LoadedRig ReadMatchIdInput(std::string_view text, const std::string& file) {
  RequireSmall(text, /*most_mb=*/16, file);
  Fields tagged(file);
  for (std::string_view line : Split(text, "\n")) {
    line = Trim(line);
    const std::size_t middle = line.find(">=<");
    if (!line.starts_with("<Camera$") && !line.starts_with("<Extrinsic$")) continue;
    if (middle == std::string_view::npos || !line.ends_with('>')) continue;
    for (const std::string_view value :
         Split(line.substr(middle + 3, line.size() - middle - 4), ";"))
      tagged.Add(std::string(line.substr(1, middle - 1)), value);
  }
  // Its lists are in the order of a .caldat, with the image's two offsets after each camera.
  Fields fields(file);
  for (const int side : kSides) {
    const Eigen::VectorXd values = tagged.Numbers(fmt::format("Camera${}$intrinsic", side), 12);
    for (int i = 0; i < values.size(); ++i) {
      const char* label = i < Count(kMatchIdLabels.camera) ? kMatchIdLabels.camera[i].first
                          : i % 2 == 0                     ? "Xoffset"
                                                           : "Yoffset";
      fields.Add(PlainLabel(kMatchIdLabels.OfCamera(side, label)), Real(values[i]));
    }
  }
  const Eigen::VectorXd pose = tagged.Numbers("Extrinsic$parameters", 6);
  for (int i = 0; i < pose.size(); ++i)
    fields.Add(PlainLabel(kMatchIdLabels.pose[i]), Real(pose[i]));
  return ReadMatchId(fields);
}

ExportedFiles WritePyvale(const Rig& rig) {
  return {{"pyvale.txt", WriteLabelled(rig, kPyvaleLabels)}};
}

LoadedRig ReadPyvale(const Fields& fields) { return ReadLabelled(fields, kPyvaleLabels); }

}  // namespace ghostboard
