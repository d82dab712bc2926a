#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

namespace ghostboard {

inline constexpr int kSamplesPerS = 44100;
using Samples = std::span<const std::int16_t>;

/// The system's sound device, with one sound that loops and one that is played once.
class Speaker {
 public:
  virtual ~Speaker() = default;

  /// Plays the loop that many times as fast as it is stored, or not at all.
  virtual void SetTone(std::optional<double> pitch) = 0;
  virtual void Click() = 0;
};

/// Null if there is no sound device.
std::unique_ptr<Speaker> OpenSpeaker(Samples tone, Samples click);

}  // namespace ghostboard
