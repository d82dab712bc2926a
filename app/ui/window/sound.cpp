#include "app/ui/window/sound.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/base/error.h"

namespace ghostboard {
namespace {

/// A whole number of samples to a period, so that the loop has no seam.
constexpr double kStoredHz = 441;

struct Sine {
  double hz = 0;
  double gain = 1;
  double seconds = 1;
  double fade_s = INFINITY;  ///< In which it falls by a factor of e.
};

std::vector<std::int16_t> Sampled(const Sine& sine) {
  std::vector<std::int16_t> samples(std::lround(sine.seconds * kSamplesPerS));
  for (int i = 0; i < Count(samples); ++i) {
    const double time_s = 1.0 * i / kSamplesPerS;
    samples[i] =
        static_cast<std::int16_t>(INT16_MAX * sine.gain * std::sin(2 * kPi * sine.hz * time_s) *
                                  std::exp(-time_s / sine.fade_s));
  }
  return samples;
}

}  // namespace

std::optional<double> ToneHz(const GuideState& state) {
  constexpr double kLowestHz = 220;
  constexpr double kOctaves = 2;
  constexpr double kFifth = 1.5;
  if (state.cue.IsInPlace()) return kFifth * std::exp2(kOctaves) * kLowestHz;
  if (!state.distance) return std::nullopt;
  return kLowestHz * std::exp2(kOctaves / std::sqrt(std::max(*state.distance, 1.0)));
}

Sound::Sound()
    : speaker_(OpenSpeaker(Sampled({.hz = kStoredHz, .gain = 0.15}),
                           Sampled({.hz = 2500, .seconds = 0.05, .fade_s = 0.008}))) {
  if (!speaker_)
    throw InputError("There is no sound device.", "Connect one and press A, or go on without.");
}

void Sound::Follow(const GuideState* state) {
  const std::optional<double> hz = state != nullptr ? ToneHz(*state) : std::nullopt;
  speaker_->SetTone(hz ? std::optional(*hz / kStoredHz) : std::nullopt);
  // Only a pair that is on the disk clicks.
  const std::optional<int> pairs = state != nullptr ? std::optional(state->pairs) : std::nullopt;
  if (const std::optional<int> before = std::exchange(pairs_, pairs); before && pairs > before)
    speaker_->Click();
}

}  // namespace ghostboard
