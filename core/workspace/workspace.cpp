#include "core/workspace/workspace.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/image/image_file.h"
#include "core/result/calibration_file.h"
#include "core/result/rig_json.h"
#include "core/target/target_spec.h"
#include "core/workspace/shift_file.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

constexpr const char* kWorkspaceFormat = "ghostboard-workspace";

constexpr const char* kDescription = "workspace.json";
constexpr const char* kUndoneFolder = "undone";
constexpr const char* kIncoming = ".incoming";
constexpr const char* kUseAnother = "Choose another folder as the workspace.";

std::vector<int> NumberedFolders(const Path& parent) {
  std::vector<int> numbers;
  std::error_code error;
  for (const FolderEntry& entry : ReadFolder(parent, error)) {
    const std::string name = entry.name.string();
    const std::optional<int> number = ParseInteger(name);
    if (number && *number > 0 && name == Workspace::PairName(*number)) numbers.push_back(*number);
  }
  std::ranges::sort(numbers);
  return numbers;
}

std::string Describe(const WorkspaceIdentity& identity) {
  std::vector<std::string> sizes;
  sizes.reserve(identity.image_sizes.size());
  for (const ImageSize& size : identity.image_sizes)
    sizes.push_back(fmt::format("{}x{}", size.width, size.height));
  return fmt::format("{} seen by {} at {}", TargetSpec(identity.target),
                     !identity.virtual_rig.empty() ? "the virtual rig " + identity.virtual_rig
                     : sizes.size() == 1           ? "a real camera"
                                                   : "real cameras",
                     Listed(sizes));
}

Json IdentityToJson(const WorkspaceIdentity& identity) {
  const int count = Count(identity.image_sizes);
  Json json = {{"format", kWorkspaceFormat},
               {"version", VersionFor(count)},
               {"target", TargetSpec(identity.target)}};
  for (const ImageSize& size : identity.image_sizes)
    json["image_sizes"].push_back({size.width, size.height});
  if (!identity.virtual_rig.empty()) json["virtual_rig"] = identity.virtual_rig;
  const auto add = [&](const char* key, const PerCamera<std::string>& texts) {
    if (CamerasWith(texts).any()) json[key] = std::vector(texts.begin(), texts.begin() + count);
  };
  add("cameras", identity.cameras);
  add("sensors", identity.sensors);
  for (const int side : Sides(count)) {
    if (const std::optional<int>& focus = identity.focus[side])
      json["focus"][CameraStem(side, count)] = *focus;
  }
  if (!identity.watched_folder.empty()) json["watched_folder"] = identity.watched_folder.string();
  return json;
}

WorkspaceIdentity ReadIdentity(const Path& path) {
  const Json json = ReadJsonFile(path);
  const JsonField root(json, path.string());
  RequireFormat(root, kWorkspaceFormat, kAnyRigVersion);

  const std::optional<JsonField> rig = root.Find("virtual_rig");
  WorkspaceIdentity identity{.target = ParseTargetSpec(root["target"].Text()),
                             .image_sizes = {},
                             .virtual_rig = rig ? rig->Text() : ""};
  std::ranges::transform(CameraItems(root, root["image_sizes"]),
                         std::back_inserter(identity.image_sizes), SizeFromJson);
  const int count = Count(identity.image_sizes);
  const auto read = [&](const char* key, PerCamera<std::string>& texts) {
    if (const std::optional<JsonField> list = root.Find(key))
      std::ranges::transform(list->Items(count), texts.begin(), &JsonField::Text);
  };
  read("cameras", identity.cameras);
  read("sensors", identity.sensors);
  const std::optional<JsonField> motors = root.Find("focus");
  for (const int side : Sides(count)) {
    if (const auto focus = motors ? motors->Find(CameraStem(side, count)) : std::nullopt)
      identity.focus[side] =
          focus->Integer(std::numeric_limits<int>::min(), std::numeric_limits<int>::max());
  }
  if (const std::optional<JsonField> folder = root.Find("watched_folder"))
    identity.watched_folder = folder->Text();
  return identity;
}

void RequireSame(const Path& folder, const WorkspaceIdentity& stored,
                 const WorkspaceIdentity& given) {
  if (Describe(stored) != Describe(given)) {
    throw InputError(fmt::format("The workspace {} is for {}, not {}.", folder.string(),
                                 Describe(stored), Describe(given)),
                     kUseAnother);
  }
  const int count = Count(given.image_sizes);
  for (const int side : Sides(count)) {
    const std::string& was = stored.cameras[side];
    const std::string& is = given.cameras[side];
    if (was.empty() || is.empty() || was == is) continue;
    throw InputError(fmt::format("{} of the workspace {} is '{}', not '{}'.",
                                 Capitalised(CameraName(side, count)), folder.string(),
                                 Excerpt(was), Excerpt(is)),
                     std::ranges::count(stored.cameras, is) == 0 ? kUseAnother
                     : count == 2                                ? "Swap left and right."
                                  : "Give the cameras in the order that they had.");
  }
  constexpr std::size_t kMostQuotedBytes = 200;
  for (const int side : Sides(count)) {
    const std::string& was = stored.sensors[side];
    const std::string& is = given.sensors[side];
    if (was.empty() || is.empty() || was == is) continue;
    throw InputError(
        fmt::format("The pairs in {} were taken with {} at {}. Now it has {}.", folder.string(),
                    CameraName(side, count), was.substr(0, kMostQuotedBytes), is),
        "Set it back, or choose another folder as the workspace.");
  }
}

}  // namespace

bool IsWorkspace(const Path& folder) {
  std::error_code error;
  return fs::exists(folder / kDescription, error);
}

bool IsWorkspaceRecord(const Path& file) {
  const Path real = RealPath(file);
  const Path pairs = real.parent_path().parent_path();
  return real.filename() == kDescription ||
         (pairs.filename() == kPairsFolder && IsWorkspace(pairs.parent_path()));
}

void RequireUnwatched(const Path& output, const Path& workspace) {
  const Path watched =
      IsWorkspace(workspace) ? ReadWorkspaceIdentity(workspace).watched_folder : Path();
  if (watched.empty() || !IsWithin(output, watched)) return;
  throw InputError(
      fmt::format("{} is in the watched folder, where nothing is written.", output.string()),
      "Choose a folder elsewhere.");
}

WorkspaceIdentity ReadWorkspaceIdentity(const Path& folder) {
  if (!IsWorkspace(folder)) {
    throw InputError(fmt::format("{} holds no guided calibration.", folder.string()),
                     fmt::format("Choose the folder that has {} in it.", kDescription));
  }
  return ReadIdentity(folder / kDescription);
}

Workspace::Workspace(Path folder, const WorkspaceIdentity& identity)
    : folder_(std::move(folder)), camera_count_(Count(identity.image_sizes)) {
  std::error_code error;
  created_folder_ = !fs::exists(folder_, error);
  CreateFolder(folder_);
  lock_ = LockFolder(folder_);
  if (!lock_) {
    throw InputError(fmt::format("Another Ghostboard is using the workspace {}.", folder_.string()),
                     "Close it, or choose another folder.");
  }
  const Path description = folder_ / kDescription;
  is_new_ = !fs::exists(description, error);
  if (is_new_) {
    if (fs::exists(CalibrationPath(), error) || fs::exists(folder_ / kPairsFolder, error) ||
        fs::exists(folder_ / kTruthFile, error)) {
      throw InputError(
          fmt::format("{} is not a workspace, and holds files that one would overwrite.",
                      folder_.string()),
          kUseAnother);
    }
    ReplaceFile(description, JsonText(IdentityToJson(identity)));
  } else {
    RequireSame(folder_, ReadIdentity(description), identity);
  }
  // What a run that was killed had begun.
  fs::remove_all(folder_ / kIncoming, error);
  CreateFolder(folder_ / kPairsFolder);
  for (const char* part : {kPairsFolder, kUndoneFolder}) {
    for (const int number : NumberedFolders(folder_ / part))
      last_number_ = std::max(last_number_, number);
  }
}

Workspace::~Workspace() {
  std::error_code error;
  if (is_new_ && last_number_ == 0) {
    for (const char* part : {kTruthFile, kPairsFolder, kDescription})
      fs::remove(folder_ / part, error);
    lock_.reset();
    if (created_folder_) fs::remove(folder_, error);
  }
}

std::vector<int> Workspace::PairNumbers() const { return NumberedFolders(folder_ / kPairsFolder); }

std::string Workspace::PairName(int number) { return fmt::format("{:04}", number); }

Path Workspace::PairFolder(int number) const { return folder_ / kPairsFolder / PairName(number); }

Path Workspace::ImageIn(const Path& pair_folder, int side) const {
  return pair_folder / (CameraStem(side, camera_count_) + ".png");
}

int Workspace::StorePair(const PerCamera<cv::Mat>& images, const std::optional<PairShift>& shift,
                         const std::optional<PairOrigin>& origin) {
  // One rename makes all images appear together.
  const Path incoming = folder_ / kIncoming;
  try {
    RemoveWhole(incoming);  // A pair that failed may have left files.
    CreateFolder(incoming);
    ParallelFor(camera_count_,
                [&](int side) { WriteLosslessImage(ImageIn(incoming, side), images[side]); });
    if (shift) WriteShift(incoming, *shift, camera_count_);
    if (origin) WriteOrigin(incoming, *origin);
    RenameDurably(incoming, PairFolder(last_number_ + 1));
  } catch (const InputError&) {
    std::error_code error;
    fs::remove_all(incoming, error);
    throw;
  }
  return ++last_number_;
}

PerCamera<cv::Mat> Workspace::LoadPair(int number) const {
  PerCamera<cv::Mat> images;
  for (const int side : Sides(camera_count_))
    images[side] = ReadImage(ImageIn(PairFolder(number), side));
  return images;
}

PairShift Workspace::LoadShift(int number) const {
  PairShift shift;
  for (const int side : Sides(camera_count_))
    shift[side] = ShiftOfImage(ImageIn(PairFolder(number), side));
  return shift;
}

std::map<PairOrigin, int> Workspace::Origins() const {
  std::map<PairOrigin, int> origins;
  for (const char* part : {kUndoneFolder, kPairsFolder}) {
    for (const int number : NumberedFolders(folder_ / part)) {
      if (const std::optional<PairOrigin> origin = ReadOrigin(folder_ / part / PairName(number)))
        origins[*origin] = number;
    }
  }
  return origins;
}

void Workspace::ForgetOrigin(int number) const {
  for (const char* part : {kUndoneFolder, kPairsFolder})
    RemoveOrigin(folder_ / part / PairName(number));
}

void Workspace::RetractPair(int number) {
  CreateFolder(folder_ / kUndoneFolder);
  RenameDurably(PairFolder(number), folder_ / kUndoneFolder / PairName(number));
}

void Workspace::NoteFocus(const PerCamera<std::optional<int>>& focus) const {
  WorkspaceIdentity identity = ReadIdentity(folder_ / kDescription);
  if (focus == identity.focus ||
      std::ranges::none_of(focus, [](const std::optional<int>& held) { return held.has_value(); }))
    return;
  identity.focus = focus;
  ReplaceFile(folder_ / kDescription, JsonText(IdentityToJson(identity)));
}

void Workspace::SaveCalibration(const Calibration& calibration) const {
  ReplaceFile(CalibrationPath(), CalibrationJson(calibration));
}

void Workspace::RemoveCalibration() const { RemoveWhole(CalibrationPath()); }

}  // namespace ghostboard
