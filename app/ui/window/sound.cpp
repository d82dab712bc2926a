#include "app/ui/window/sound.h"

#include <AL/al.h>
#include <AL/alc.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/base/error.h"

namespace ghostboard {
namespace {

constexpr int kSamplesPerS = 44100;
/// A whole number of samples to a period, so that the loop has no seam.
constexpr double kStoredHz = 441;

/// A sine that falls by a factor of e in `fade_s`.
std::vector<std::int16_t> Sine(double hz, double seconds, double fade_s) {
  std::vector<std::int16_t> samples(std::lround(seconds * kSamplesPerS));
  for (int i = 0; i < Count(samples); ++i) {
    const double time_s = 1.0 * i / kSamplesPerS;
    samples[i] = static_cast<std::int16_t>(INT16_MAX * std::sin(2 * kPi * hz * time_s) *
                                           std::exp(-time_s / fade_s));
  }
  return samples;
}

/// It lasts as long as the current context's device.
ALuint SourceOf(const std::vector<std::int16_t>& samples) {
  ALuint buffer = 0;
  alGenBuffers(1, &buffer);
  alBufferData(buffer, AL_FORMAT_MONO16, samples.data(), 2 * Count(samples), kSamplesPerS);
  ALuint source = 0;
  alGenSources(1, &source);
  alSourcei(source, AL_BUFFER, static_cast<ALint>(buffer));
  return source;
}

void DeleteSource(ALuint source) {
  ALint bound = 0;
  alGetSourcei(source, AL_BUFFER, &bound);
  alDeleteSources(1, &source);
  const auto buffer = static_cast<ALuint>(bound);
  alDeleteBuffers(1, &buffer);
}

}  // namespace

struct Sound::Device {
  std::unique_ptr<ALCdevice, decltype(&alcCloseDevice)> device{alcOpenDevice(nullptr),
                                                               alcCloseDevice};
  std::unique_ptr<ALCcontext, decltype(&alcDestroyContext)> context{
      device ? alcCreateContext(device.get(), nullptr) : nullptr, alcDestroyContext};
  ALuint tone = 0;
  ALuint click = 0;
};

std::optional<double> ToneHz(const GuideState& state) {
  constexpr double kLowestHz = 220;
  if (state.cue.IsInPlace()) return 6 * kLowestHz;
  if (!state.distance) return std::nullopt;
  return kLowestHz * std::exp2(2 / std::sqrt(std::max(*state.distance, 1.0)));
}

Sound::Sound() : device_(std::make_unique<Device>()) {
  if (!device_->context || alcMakeContextCurrent(device_->context.get()) != ALC_TRUE)
    throw InputError("There is no sound device.", "Connect one and press A, or go on without.");
  device_->tone = SourceOf(Sine(kStoredHz, 1, INFINITY));
  device_->click = SourceOf(Sine(2500, 0.05, 0.008));
  alSourcei(device_->tone, AL_LOOPING, AL_TRUE);
  alSourcef(device_->tone, AL_GAIN, 0);
  alSourcePlay(device_->tone);
}

Sound::~Sound() {
  DeleteSource(device_->tone);
  DeleteSource(device_->click);
  alcMakeContextCurrent(nullptr);
}

void Sound::Follow(const GuideState* state) {
  constexpr float kToneGain = 0.15F;
  const std::optional<double> hz = state != nullptr ? ToneHz(*state) : std::nullopt;
  alSourcef(device_->tone, AL_GAIN, hz ? kToneGain : 0);
  if (hz) alSourcef(device_->tone, AL_PITCH, static_cast<float>(*hz / kStoredHz));
  // Only a pair that is on the disk clicks.
  const std::optional<int> pairs = state != nullptr ? std::optional(state->pairs) : std::nullopt;
  if (const std::optional<int> before = std::exchange(pairs_, pairs); before && pairs > before)
    alSourcePlay(device_->click);
}

}  // namespace ghostboard
