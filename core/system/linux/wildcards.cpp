#include "core/system/wildcards.h"

#include <fnmatch.h>
#include <glob.h>

#include <filesystem>

namespace ghostboard {
namespace {

std::string WithLiteralFolders(const std::string& pattern) {
  std::size_t end = pattern.rfind('/');
  std::error_code error;
  while (end != std::string::npos && end > 0 &&
         !std::filesystem::is_directory(pattern.substr(0, end), error))
    end = pattern.rfind('/', end - 1);
  if (end == std::string::npos) return pattern;
  std::string literal;
  for (const char c : pattern.substr(0, end)) {
    if (std::string_view("[]{}*?\\").find(c) != std::string_view::npos) literal += '\\';
    literal += c;
  }
  return literal + pattern.substr(end);
}

}  // namespace

bool MatchesWildcards(const std::string& name, const std::string& pattern) {
  return fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
}

std::vector<std::string> PathsMatching(const std::string& pattern) {
  glob_t matches{};
  std::vector<std::string> paths;
  if (glob(WithLiteralFolders(pattern).c_str(), GLOB_TILDE | GLOB_BRACE, nullptr, &matches) == 0)
    paths.assign(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
  globfree(&matches);
  return paths;
}

}  // namespace ghostboard
