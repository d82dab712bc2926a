#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/capture/linux/aravis.h"

// A GenICam camera's features, as text, by the names of the Standard Features Naming Convention.

namespace ghostboard {

/// Empty if the camera lacks it, or it cannot be read now.
std::optional<std::string> ReadFeature(ArvCamera* camera, const std::string& name);
/// Returns whether it now has that value. One that already has it is not written.
bool WriteFeature(ArvCamera* camera, const std::string& name, const std::string& value);
/// The values that an enumeration can take now.
std::vector<std::string> FeatureChoices(ArvCamera* camera, const std::string& name);

/// The values of every feature that Ghostboard, or Aravis on its behalf, may write, and of those
/// that decide what a pixel sees.
class FeatureSnapshot {
 public:
  explicit FeatureSnapshot(ArvCamera* camera);

  /// Writes back what differs. Returns what could not be, as "TriggerMode[FrameStart] On".
  std::vector<std::string> Restore(ArvCamera* camera) const;
  /// Likewise, what differs.
  [[nodiscard]] std::vector<std::string> Differences(ArvCamera* camera) const;

 private:
  struct Feature {
    std::string name;
    std::string value;
    std::string selector{};
    std::string selected{};
    /// While that is on, the camera moves this value by itself.
    std::string automatic{};

    [[nodiscard]] bool Differs(ArvCamera* camera) const;
  };

  std::vector<Feature> features_;  ///< In the order in which they can be written.
};

}  // namespace ghostboard
