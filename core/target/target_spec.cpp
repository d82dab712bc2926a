#include "core/target/target_spec.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {

Target ParseTargetSpec(std::string_view spec) {
  const std::string lower = ToLower(spec);
  const std::vector<std::string_view> fields = Split(lower, ":");
  if (Trim(fields[0]) != "chess" || fields.size() != 3) {
    throw InputError(
        fmt::format("'{}' does not describe a target that Ghostboard knows.", Excerpt(spec)),
        "Write chess:COLUMNSxROWS:PITCH, counting inner corners, as in chess:9x6:25mm.");
  }
  constexpr int kFewest = 3;
  constexpr int kMost = 100;
  const std::optional<std::pair<int, int>> size = ParseDimensions(fields[1]);
  if (!size || std::min(size->first, size->second) < kFewest ||
      std::max(size->first, size->second) > kMost) {
    throw InputError(
        fmt::format("'{}' is not a chessboard's size.", Excerpt(fields[1])),
        fmt::format("Count the inner corners, {} to {} each way, as in 9x6.", kFewest, kMost));
  }
  const double pitch_mm = ParseLengthMm(fields[2]);
  if (pitch_mm < 1e-3 || pitch_mm > 1e4) {
    throw InputError(fmt::format("A pitch of {:g} mm is out of range.", pitch_mm),
                     "Give the distance between neighbouring points, from 1um to 10m.");
  }
  return {TargetKind::kChessboard, size->first, size->second, pitch_mm};
}

std::string TargetSpec(const Target& target) {
  return fmt::format("chess:{}x{}:{}mm", target.columns, target.rows, target.pitch_mm);
}

std::string DescribeTarget(const Target& target) {
  return fmt::format("a {}x{} board", target.columns, target.rows);
}

std::string_view CountingRule(TargetKind /*kind*/) {
  return "A chessboard's size counts inner corners, not squares.";
}

}  // namespace ghostboard
