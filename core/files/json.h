#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <string>
#include <vector>

#include "core/files/files.h"
#include "core/geometry/pose.h"

// Shared by the readers and writers of JSON, and included by no header of theirs.

namespace ghostboard {

using Json = nlohmann::ordered_json;

/// Throws InputError if the file is not JSON.
Json ReadJsonFile(const Path& path);
/// `file` names it in messages.
Json ParseJson(const std::string& text, const std::string& file);

/// Indented, with each list of plain values on one line. Bytes that are not UTF-8 are replaced.
std::string JsonText(const Json& json);

template <typename Numbers>
Json JsonList(const Numbers& numbers) {
  return std::vector<double>(numbers.data(), numbers.data() + numbers.size());
}

Json PoseJson(const Pose& pose);

/// A value of a file, which knows its place. Each reader throws InputError naming that place.
class JsonField {
 public:
  JsonField(const Json& value, std::string file, std::string place = "")
      : value_(&value), file_(std::move(file)), place_(std::move(place)) {}

  /// Empty if the member is missing or null.
  [[nodiscard]] std::optional<JsonField> Find(const std::string& key) const;
  [[nodiscard]] JsonField operator[](const std::string& key) const;
  /// A list's items. There must be `count` of them, if given.
  [[nodiscard]] std::vector<JsonField> Items(std::optional<int> count = std::nullopt) const;

  [[nodiscard]] double Number() const;
  [[nodiscard]] double Positive() const;
  [[nodiscard]] int Integer(int min, int max) const;
  [[nodiscard]] bool Flag() const;
  [[nodiscard]] std::string Text() const;
  [[nodiscard]] Eigen::VectorXd Numbers(std::optional<int> count = std::nullopt) const;
  [[nodiscard]] Pose AsPose() const;

  /// `rule` completes "it must be ...".
  [[noreturn]] void Reject(const std::string& rule) const;

 private:
  const Json* value_;
  std::string file_;
  std::string place_;
};

/// Files of two cameras stay at version 1, so that every release reads them. Any other number makes
/// version 2.
inline constexpr int kAnyRigVersion = 2;
inline int VersionFor(int camera_count) { return camera_count == 2 ? 1 : kAnyRigVersion; }
/// A list with an item for each camera: two in a file of version 1.
std::vector<JsonField> CameraItems(const JsonField& root, const JsonField& list);

/// Checks the "format" and "version" members, and refuses a file from a later release.
void RequireFormat(const JsonField& root, const std::string& format, int newest_version);

}  // namespace ghostboard
