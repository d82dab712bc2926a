#include "core/workspace/shift_file.h"

#include "core/files/json.h"

namespace ghostboard {
namespace {

constexpr const char* kShiftFile = "pair-shift.json";
constexpr const char* kShiftFormat = "ghostboard-pair-shift";

}  // namespace

void WriteShift(const Path& pair_folder, const PairShift& shift, int camera_count) {
  Json json = {{"format", kShiftFormat}, {"version", VersionFor(camera_count)}};
  for (const int side : Sides(camera_count))
    json[CameraStem(side, camera_count)] = JsonList(shift[side].terms);
  ReplaceFile(pair_folder / kShiftFile, JsonText(json));
}

bool HasShift(const Path& pair_folder) {
  std::error_code error;
  return std::filesystem::exists(pair_folder / kShiftFile, error);
}

ImageShift ShiftOfImage(const Path& image) {
  ImageShift shift;
  if (!HasShift(image.parent_path())) return shift;
  const Path path = image.parent_path() / kShiftFile;
  const Json json = ReadJsonFile(path);
  const JsonField root(json, path.string());
  RequireFormat(root, kShiftFormat, kAnyRigVersion);
  const std::string stem = image.stem().string();
  const auto is_its_name = [&](int side) {
    return stem == CameraStem(side, kMostCameras) || stem == SideName(side);
  };
  if (std::ranges::any_of(Sides(kMostCameras), is_its_name))
    shift.terms.reshaped() = root[stem].Numbers(static_cast<int>(shift.terms.size()));
  return shift;
}

}  // namespace ghostboard
