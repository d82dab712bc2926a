#pragma once

#include <string>
#include <vector>

// Patterns as the system's own shell reads them. Every system has * and ?.

namespace ghostboard {

bool MatchesWildcards(const std::string& name, const std::string& pattern);

/// The paths that match, sorted. Folders that exist as they are written are taken literally.
std::vector<std::string> PathsMatching(const std::string& pattern);

}  // namespace ghostboard
