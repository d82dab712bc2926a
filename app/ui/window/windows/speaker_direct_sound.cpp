#include <windows.h>

#include <mmsystem.h>
// It needs the one above.
#include <dsound.h>

#include <cstring>

#include "app/ui/window/speaker.h"
#include "core/system/windows/win32.h"

namespace ghostboard {
namespace {

/// Null on a failure. It is heard whichever window has the focus.
Com<IDirectSoundBuffer> BufferOf(IDirectSound8& device, Samples samples) {
  constexpr WORD kSampleBytes = sizeof samples[0];
  WAVEFORMATEX format{.wFormatTag = WAVE_FORMAT_PCM,
                      .nChannels = 1,
                      .nSamplesPerSec = kSamplesPerS,
                      .nAvgBytesPerSec = kSampleBytes * kSamplesPerS,
                      .nBlockAlign = kSampleBytes,
                      .wBitsPerSample = 8 * kSampleBytes,
                      .cbSize = 0};
  DSBUFFERDESC request{};
  request.dwSize = sizeof request;
  request.dwFlags = DSBCAPS_CTRLFREQUENCY | DSBCAPS_GLOBALFOCUS;
  request.dwBufferBytes = static_cast<DWORD>(samples.size_bytes());
  request.lpwfxFormat = &format;
  Com<IDirectSoundBuffer> buffer = Obtain<IDirectSoundBuffer>(
      [&](IDirectSoundBuffer** made) { return device.CreateSoundBuffer(&request, made, nullptr); });
  LPVOID memory = nullptr;
  DWORD bytes = 0;
  if (!buffer ||
      FAILED(buffer->Lock(0, request.dwBufferBytes, &memory, &bytes, nullptr, nullptr, 0)))
    return nullptr;
  std::memcpy(memory, samples.data(), bytes);
  buffer->Unlock(memory, bytes, nullptr, 0);
  return buffer;
}

class DirectSoundSpeaker final : public Speaker {
 public:
  DirectSoundSpeaker(Com<IDirectSound8> device, Com<IDirectSoundBuffer> tone,
                     Com<IDirectSoundBuffer> click)
      : device_(std::move(device)), tone_(std::move(tone)), click_(std::move(click)) {}

  void SetTone(std::optional<double> pitch) override {
    if (!pitch) {
      tone_->Stop();
      return;
    }
    tone_->SetFrequency(static_cast<DWORD>(*pitch * kSamplesPerS));
    tone_->Play(0, 0, DSBPLAY_LOOPING);
  }
  void Click() override {
    click_->SetCurrentPosition(0);
    click_->Play(0, 0, 0);
  }

 private:
  Com<IDirectSound8> device_;
  Com<IDirectSoundBuffer> tone_;
  Com<IDirectSoundBuffer> click_;
};

}  // namespace

std::unique_ptr<Speaker> OpenSpeaker(Samples tone, Samples click) {
  Com<IDirectSound8> device = Obtain<IDirectSound8>(
      [](IDirectSound8** made) { return DirectSoundCreate8(nullptr, made, nullptr); });
  if (!device || FAILED(device->SetCooperativeLevel(GetDesktopWindow(), DSSCL_PRIORITY)))
    return nullptr;
  Com<IDirectSoundBuffer> tone_buffer = BufferOf(*device, tone);
  Com<IDirectSoundBuffer> click_buffer = BufferOf(*device, click);
  if (!tone_buffer || !click_buffer) return nullptr;
  return std::make_unique<DirectSoundSpeaker>(std::move(device), std::move(tone_buffer),
                                              std::move(click_buffer));
}

}  // namespace ghostboard
