#include "core/files/json.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/geometry/rig.h"

namespace ghostboard {
namespace {

std::string OneLine(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

void AppendIndented(const Json& json, int depth, std::string& text) {
  if (!json.is_structured() || json.empty()) {
    text += OneLine(json);
    return;
  }
  const bool flat = json.is_array() && std::none_of(json.begin(), json.end(), [](const Json& item) {
                      return item.is_structured();
                    });
  const std::string indent = "\n" + std::string(static_cast<std::size_t>(2) * depth, ' ');
  text += json.is_array() ? '[' : '{';
  for (auto item = json.begin(); item != json.end(); ++item) {
    if (item != json.begin()) text += flat ? ", " : ",";
    if (!flat) text += indent + "  ";
    if (json.is_object()) text += OneLine(item.key()) + ": ";
    AppendIndented(*item, depth + 1, text);
  }
  if (!flat) text += indent;
  text += json.is_array() ? ']' : '}';
}

/// Copying and printing a value recurse, so a deep one must never be built.
bool NestsTooDeeply(const std::string& text) {
  constexpr int kDeepest = 64;
  int depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < text.size() && depth <= kDeepest; ++i) {
    if (text[i] == '"') quoted = !quoted;
    if (quoted && text[i] == '\\')
      ++i;
    else if (!quoted && (text[i] == '[' || text[i] == '{'))
      ++depth;
    else if (!quoted && (text[i] == ']' || text[i] == '}'))
      --depth;
  }
  return depth > kDeepest;
}

}  // namespace

Json ReadJsonFile(const Path& path) { return ParseJson(ReadTextFile(path), path.string()); }

Json ParseJson(const std::string& text, const std::string& file) {
  std::string problem = "it is nested too deeply";
  try {
    if (!NestsTooDeeply(text))
      return Json::parse(text, nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const Json::exception& error) {
    // The library's message starts with its number in brackets, and may quote a long text.
    constexpr std::size_t kMostQuotedBytes = 200;
    problem = error.what();
    problem = problem.substr(problem.find("] ") + 2, kMostQuotedBytes);
  }
  throw InputError(fmt::format("{} is not valid JSON: {}.", file, problem),
                   "Give a file that Ghostboard wrote, or correct it there (UTF-8 text, numbers "
                   "with a decimal point).");
}

std::string JsonText(const Json& json) {
  std::string text;
  AppendIndented(json, 0, text);
  return text + '\n';
}

Json PoseJson(const Pose& pose) {
  return {{"rotation_vector", JsonList(RotationVector(pose.rotation))},
          {"translation_mm", JsonList(pose.translation)}};
}

std::optional<JsonField> JsonField::Find(const std::string& key) const {
  if (!value_->is_object()) Reject("an object");
  const auto member = value_->find(key);
  if (member == value_->end() || member->is_null()) return std::nullopt;
  return JsonField(*member, file_, place_.empty() ? key : place_ + "." + key);
}

JsonField JsonField::operator[](const std::string& key) const {
  if (std::optional<JsonField> member = Find(key)) return *member;
  throw InputError(
      fmt::format("{} has no \"{}\"{}.", file_, key, place_.empty() ? "" : " in " + place_),
      "Give a whole file as Ghostboard wrote it.");
}

std::vector<JsonField> JsonField::Items(std::optional<int> count) const {
  if (!value_->is_array() || (count && Count(*value_) != *count))
    Reject(count ? fmt::format("a list of {}", *count) : "a list");
  std::vector<JsonField> items;
  for (const Json& item : *value_)
    items.emplace_back(item, file_, fmt::format("{}[{}]", place_, items.size()));
  return items;
}

double JsonField::Number() const {
  if (!value_->is_number()) Reject("a number");
  return value_->get<double>();
}

double JsonField::Positive() const {
  if (Number() <= 0) Reject("above zero");
  return Number();
}

int JsonField::Integer(int min, int max) const {
  const double number = Number();
  if (number != std::floor(number) || number < min || number > max)
    Reject(fmt::format("a whole number from {} to {}", min, max));
  return static_cast<int>(number);
}

bool JsonField::Flag() const {
  if (!value_->is_boolean()) Reject("true or false");
  return value_->get<bool>();
}

std::string JsonField::Text() const {
  if (!value_->is_string()) Reject("text");
  return value_->get<std::string>();
}

Eigen::VectorXd JsonField::Numbers(std::optional<int> count) const {
  const auto is_number = [](const Json& item) { return item.is_number(); };
  if (!value_->is_array() || (count && Count(*value_) != *count) ||
      !std::all_of(value_->begin(), value_->end(), is_number)) {
    Reject(count ? fmt::format("a list of {} numbers", *count) : "a list of numbers");
  }
  Eigen::VectorXd numbers(Count(*value_));
  for (int i = 0; i < numbers.size(); ++i) numbers[i] = (*value_)[i].get<double>();
  return numbers;
}

Pose JsonField::AsPose() const {
  return {RotationFromVector((*this)["rotation_vector"].Numbers(3)),
          (*this)["translation_mm"].Numbers(3)};
}

void JsonField::Reject(const std::string& rule) const {
  throw InputError(fmt::format("In {}, {} is {}.", file_, place_.empty() ? "the content" : place_,
                               Excerpt(OneLine(*value_))),
                   fmt::format("It must be {}.", rule));
}

std::vector<JsonField> CameraItems(const JsonField& root, const JsonField& list) {
  std::vector<JsonField> items =
      list.Items(root["version"].Positive() < kAnyRigVersion ? std::optional(2) : std::nullopt);
  if (items.empty() || Count(items) > kMostCameras)
    list.Reject(fmt::format("a list of 1 to {}", kMostCameras));
  return items;
}

void RequireFormat(const JsonField& root, const std::string& format, int newest_version) {
  if (root["format"].Text() != format) root["format"].Reject('"' + format + '"');
  if (root["version"].Positive() > newest_version) {
    root["version"].Reject(
        fmt::format("at most {} for this release; a newer Ghostboard wrote it", newest_version));
  }
}

}  // namespace ghostboard
