#include "core/workspace/pair_origin.h"

#include "core/files/json.h"

namespace ghostboard {
namespace {

constexpr const char* kOriginFile = "pair-origin.json";
constexpr const char* kOriginFormat = "ghostboard-pair-origin";
constexpr int kOriginVersion = 1;

}  // namespace

void WriteOrigin(const Path& pair_folder, const PairOrigin& origin) {
  Json json = {{"format", kOriginFormat}, {"version", kOriginVersion}};
  for (const int side : kSides)
    json[std::string(SideName(side))] = {{"path", origin[side].path.string()},
                                         {"stamp", origin[side].version}};
  ReplaceFile(pair_folder / kOriginFile, JsonText(json));
}

std::optional<PairOrigin> ReadOrigin(const Path& pair_folder) {
  const Path path = pair_folder / kOriginFile;
  if (std::error_code error; !std::filesystem::exists(path, error)) return std::nullopt;
  const Json json = ReadJsonFile(path);
  const JsonField root(json, path.string());
  RequireFormat(root, kOriginFormat, kOriginVersion);
  PairOrigin origin;
  for (const int side : kSides) {
    const JsonField file = root[std::string(SideName(side))];
    origin[side] = {.path = file["path"].Text(), .version = file["stamp"].Text()};
  }
  return origin;
}

void RemoveOrigin(const Path& pair_folder) { RemoveWhole(pair_folder / kOriginFile); }

}  // namespace ghostboard
