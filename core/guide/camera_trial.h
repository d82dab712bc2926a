#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/capture/open_source.h"

namespace ghostboard {

enum class Mark { kGood, kDoubtful, kBad };

struct TrialRow {
  std::string what;
  std::string measured;
  Mark mark = Mark::kGood;
  std::string remedy{};  ///< If it is not good.
};

struct CameraTrial {
  std::vector<std::string> cameras;  ///< A line on each.
  std::vector<TrialRow> rows;

  [[nodiscard]] bool HasFailed() const;
  /// To print, or to save for a bug report.
  [[nodiscard]] std::string Text() const;
};

const char* MarkName(Mark mark);

inline constexpr double kUsualTrialS = 4;

/// Runs the cameras for that long, or until `is_cancelled`, and judges what they gave. Cameras
/// that cannot be opened give one bad row.
CameraTrial TryCameras(const SourceOptions& sources, double seconds,
                       const std::function<bool()>& is_cancelled);

}  // namespace ghostboard
