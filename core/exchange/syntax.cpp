#include "core/exchange/syntax.h"

#include <fmt/core.h>
#include <pugixml.hpp>
#include <yaml-cpp/yaml.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

constexpr int kDeepest = 32;

void RequireShallow(int depth, const std::string& file) {
  if (depth > kDeepest)
    throw InputError(file + " is nested too deeply.", "Check that it is the right file.");
}

[[noreturn]] void RejectSyntax(const std::string& file, std::string_view syntax, std::int64_t line,
                               std::string_view problem) {
  throw InputError(
      fmt::format("{} is not valid {}, in line {}: {}.", file, syntax, line, Excerpt(problem)),
      "It may be cut short or edited: correct it there, or export it again.");
}

std::int64_t LineAt(std::string_view text, std::size_t offset) {
  return 1 + std::ranges::count(text.substr(0, offset), '\n');
}

std::string Within(const std::string& place, std::string_view name) {
  return (place.empty() ? "" : place + "/") + Excerpt(name);
}

void AddYaml(const YAML::Node& node, const std::string& place, int depth, Fields& fields) {
  RequireShallow(depth, fields.File());
  if (node.IsScalar()) return fields.Add(place, node.Scalar());
  fields.Add(place);
  for (const auto& child : node) {
    if (node.IsMap())
      AddYaml(child.second, Within(place, child.first.Scalar()), depth + 1, fields);
    else
      AddYaml(child, place, depth + 1, fields);
  }
}

void AddXml(const pugi::xml_node& parent, const std::string& place, int depth, Fields& fields) {
  constexpr std::string_view kBlanks = " \t\n";
  RequireShallow(depth, fields.File());
  for (const pugi::xml_node& node : parent.children()) {
    for (std::string_view text = Trim(node.value()); !text.empty();) {
      const std::string_view word = text.substr(0, text.find_first_of(kBlanks));
      fields.Add(place, word);
      text = Trim(text.substr(word.size()));
    }
    if (node.type() != pugi::node_element) continue;
    const std::string inner = Within(
        place, node.attribute("name").as_string(node.attribute("id").as_string(node.name())));
    fields.Add(inner);
    for (const pugi::xml_attribute& attribute : node.attributes()) {
      const std::string name = attribute.name();
      fields.Add(name == "value" ? inner : Within(inner, "@" + name), attribute.value());
    }
    AddXml(node, inner, depth + 1, fields);
  }
}

}  // namespace

void RequireSmall(std::string_view text, std::size_t most_mb, const std::string& file) {
  if (text.size() > most_mb << 20) {
    throw InputError(
        fmt::format("{} is larger than the limit of {} MB for its format.", file, most_mb),
        "Check that it is the right file, and save it without maps or points.");
  }
}

Fields ParseYaml(std::string text, const std::string& file) {
  RequireSmall(text, /*most_mb=*/1, file);
  int depth = 0;
  for (const char c : text) {
    if (c == '[' || c == '{') RequireShallow(++depth, file);
    if (c == ']' || c == '}') depth = std::max(depth - 1, 0);
  }
  // OpenCV's first line is not YAML.
  if (const std::size_t header = text.find("%YAML:"); header != std::string::npos)
    text[header] = '#';
  Fields fields(file);
  try {
    AddYaml(YAML::Load(text), "", 0, fields);
  } catch (const YAML::Exception& error) {
    if (error.msg == YAML::ErrorMsg::BAD_FILE) RequireShallow(kDeepest + 1, file);
    RejectSyntax(file, "YAML", error.mark.line + 1, error.msg);
  }
  return fields;
}

Fields ParseXml(const std::string& text, const std::string& file, std::string_view enough) {
  RequireSmall(text, /*most_mb=*/16, file);
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  const auto offset = static_cast<std::size_t>(result.offset);
  if (!result && (enough.empty() || text.find(enough) > offset))
    RejectSyntax(file, "XML", LineAt(text, offset), ToLower(result.description()));
  Fields fields(file);
  AddXml(document, "", 0, fields);
  return fields;
}

Fields ParsePythonDictionary(std::string_view text, const std::string& file) {
  RequireSmall(text, /*most_mb=*/64, file);
  Fields fields(file);
  std::string key;
  int depth = 0;
  bool is_key = true;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '#') {
      at = std::min(text.find('\n', at), text.size());
    } else if (c == '{' || c == '[' || c == '(') {
      RequireShallow(++depth, file);
    } else if (c == '}' || c == ']' || c == ')') {
      if (--depth <= 0) return fields;
    } else if (c == ',' || c == ':') {
      if (depth == 1) is_key = c == ',';
    } else if (c != ' ' && c != '\t' && c != '\n') {
      const bool quoted = c == '\'' || c == '"';
      const std::size_t first = quoted ? at + 1 : at;
      const std::size_t end =
          quoted ? text.find(c, first) : text.find_first_of(" \t\n,:#{}[]()'\"", first);
      if (end == std::string_view::npos) break;
      const std::string_view word = text.substr(first, end - first);
      if (is_key)
        key = Excerpt(word);
      else
        fields.Add(key, word);
      at = quoted ? end : end - 1;
    }
  }
  RejectSyntax(file, "as a Python dictionary", LineAt(text, text.size()), "it does not end");
}

std::string PlainLabel(std::string_view label) {
  std::string plain = ToLower(label);
  std::erase_if(plain, [](char c) { return c == ' ' || c == '\t' || c == '"' || c == '\''; });
  return plain;
}

Fields ParseLabelledLines(std::string_view text, const std::string& file) {
  constexpr std::string_view kSeparators = ";,:=\t";
  RequireSmall(text, /*most_mb=*/1, file);
  Fields fields(file);
  for (std::string_view line : Split(text, "\n")) {
    line = Trim(line.substr(0, line.find('#')));
    const std::size_t end = line.find_first_of(kSeparators);
    if (end == std::string_view::npos) continue;
    std::string value = PlainLabel(line.substr(end + 1));
    // A spreadsheet adds empty columns.
    value.erase(value.find_last_not_of(kSeparators) + 1);
    fields.Add(PlainLabel(line.substr(0, end)), value);
  }
  return fields;
}

std::string Real(double value) {
  std::string text = fmt::format("{}", value == 0 ? 0.0 : value);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

std::string Reals(const Eigen::MatrixXd& values, std::string_view separator) {
  std::string text;
  for (const double value : values.transpose().reshaped())
    text.append(text.empty() ? "" : separator).append(Real(value));
  return text;
}

}  // namespace ghostboard
