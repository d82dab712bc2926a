#include "core/workspace/output_guard.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/image/image_file.h"
#include "core/image/recording.h"
#include "core/workspace/workspace.h"

namespace ghostboard {
namespace {

/// By links of either kind, or by its name where it does not exist yet.
bool IsSameFile(const Path& path, const Path& other) {
  std::error_code error;
  return !other.empty() && (std::filesystem::equivalent(path, other, error) ||
                            (IsWithin(path, other) && IsWithin(other, path)));
}

[[noreturn]] void RefuseToReplace(const Path& output, const char* kept) {
  throw InputError(fmt::format("{} is {}, and would be overwritten.", output.string(), kept),
                   "Choose another place for the result.");
}

bool IsPartOfRecording(const Path& path) {
  std::error_code error;
  return (LooksLikeRecording(path) || LowerExtension(path).starts_with(".cih")) &&
         std::filesystem::is_regular_file(path, error);
}

void RequireReplaceable(const Path& output, const std::vector<Path>& inputs) {
  if (std::error_code error; !std::filesystem::is_regular_file(output, error)) return;
  const auto is_output = [&](const Path& input) { return IsSameFile(output, input); };
  if (std::ranges::any_of(inputs, is_output)) RefuseToReplace(output, "being read");
  if (ImageSizeFromHeader(output)) RefuseToReplace(output, "an image");
  if (IsWorkspaceRecord(output)) RefuseToReplace(output, "part of a workspace");
}

}  // namespace

void GuardOutputs(const std::vector<Path>& outputs, const std::vector<Path>& inputs,
                  NewFolders folders) {
  for (const Path& output : outputs) {
    if (output.empty()) continue;
    RequireReplaceable(output, inputs);
    if (IsPartOfRecording(output)) RefuseToReplace(output, "a recording");
    if (std::error_code error;
        folders == NewFolders::kRefused || std::filesystem::exists(output.parent_path(), error))
      RequireWritable(output);
    const auto is_output = [&](const Path& other) { return IsSameFile(output, other); };
    if (std::ranges::count_if(outputs, is_output) > 1)
      throw InputError(fmt::format("Two results name the same file, {}.", output.string()),
                       "Give each its own.");
  }
}

void GuardVideoOutput(const Path& output, const std::vector<Path>& inputs) {
  if (output.empty()) return;
  RequireReplaceable(output, inputs);
  RequireWritable(output);
}

}  // namespace ghostboard
