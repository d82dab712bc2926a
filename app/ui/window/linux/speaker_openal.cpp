#include <AL/al.h>
#include <AL/alc.h>

#include <utility>

#include "app/ui/window/speaker.h"

namespace ghostboard {
namespace {

using AlDevice = std::unique_ptr<ALCdevice, decltype(&alcCloseDevice)>;
using AlContext = std::unique_ptr<ALCcontext, decltype(&alcDestroyContext)>;

/// It lasts as long as the current context's device.
ALuint SourceOf(Samples samples) {
  ALuint buffer = 0;
  alGenBuffers(1, &buffer);
  alBufferData(buffer, AL_FORMAT_MONO16, samples.data(), static_cast<ALsizei>(samples.size_bytes()),
               kSamplesPerS);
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

class OpenAlSpeaker final : public Speaker {
 public:
  /// The context is the current one.
  OpenAlSpeaker(AlDevice device, AlContext context, Samples tone, Samples click)
      : device_(std::move(device)),
        context_(std::move(context)),
        tone_(SourceOf(tone)),
        click_(SourceOf(click)) {
    alSourcei(tone_, AL_LOOPING, AL_TRUE);
    alSourcef(tone_, AL_GAIN, 0);
    alSourcePlay(tone_);
  }
  ~OpenAlSpeaker() override {
    DeleteSource(tone_);
    DeleteSource(click_);
    alcMakeContextCurrent(nullptr);
  }

  void SetTone(std::optional<double> pitch) override {
    alSourcef(tone_, AL_GAIN, pitch ? 1 : 0);
    if (pitch) alSourcef(tone_, AL_PITCH, static_cast<float>(*pitch));
  }
  void Click() override { alSourcePlay(click_); }

 private:
  AlDevice device_;
  AlContext context_;
  ALuint tone_;
  ALuint click_;
};

}  // namespace

std::unique_ptr<Speaker> OpenSpeaker(Samples tone, Samples click) {
  AlDevice device(alcOpenDevice(nullptr), alcCloseDevice);
  AlContext context(device ? alcCreateContext(device.get(), nullptr) : nullptr, alcDestroyContext);
  if (!context || alcMakeContextCurrent(context.get()) != ALC_TRUE) return nullptr;
  return std::make_unique<OpenAlSpeaker>(std::move(device), std::move(context), tone, click);
}

}  // namespace ghostboard
