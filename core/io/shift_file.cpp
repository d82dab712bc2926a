#include "core/io/shift_file.h"

#include "core/io/json.h"

namespace ghostboard {
namespace {

constexpr const char* kShiftFile = "pair-shift.json";
constexpr const char* kShiftFormat = "ghostboard-pair-shift";
constexpr int kShiftVersion = 1;

}  // namespace

void WriteShift(const Path& pair_folder, const PairShift& shift) {
  Json json = {{"format", kShiftFormat}, {"version", kShiftVersion}};
  for (const int side : kSides) json[std::string(SideName(side))] = JsonList(shift[side].terms);
  ReplaceFile(pair_folder / kShiftFile, JsonText(json));
}

bool HasShift(const Path& pair_folder) {
  std::error_code error;
  return std::filesystem::exists(pair_folder / kShiftFile, error);
}

PairShift ReadShift(const Path& pair_folder) {
  const Path path = pair_folder / kShiftFile;
  PairShift shift;
  if (!HasShift(pair_folder)) return shift;
  const Json json = ReadJsonFile(path);
  const JsonField root(json, path.string());
  RequireFormat(root, kShiftFormat, kShiftVersion);
  for (const int side : kSides) {
    auto& terms = shift[side].terms;
    terms.reshaped() = root[std::string(SideName(side))].Numbers(static_cast<int>(terms.size()));
  }
  return shift;
}

}  // namespace ghostboard
