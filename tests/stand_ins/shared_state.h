#pragma once

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <string>
#include <tuple>

// Cameras that a preloaded library plays for the real program. The test and that library share
// this state through a file, so it outlasts the program as a camera's own does.

namespace ghostboard::stand_in {

inline constexpr const char* kFolderVariable = "GHOSTBOARD_STAND_INS";

enum class Model { kNone, kC920, kCheap, kZed, kLaptop, kInfrared, kThermal, kDepth };

/// All that a program can change of a webcam.
struct WebcamSettings {
  std::uint32_t format = 0;
  std::uint32_t width = 640;
  std::uint32_t height = 480;
  std::uint32_t rate_hz = 30;
  int auto_exposure = 3;
  int exposure = 250;
  int gain = 10;
  int auto_focus = 1;
  int focus = 30;
  int zoom = 100;

  bool operator==(const WebcamSettings&) const = default;
};

/// Its picture node is /dev/video(2 i), and its metadata node the next.
struct Webcam {
  Model model = Model::kNone;
  int controller = 0;
  int scene = 0;
  bool forbidden = false;
  bool unplugged = false;
  int spoil_every = 0;
  WebcamSettings settings{};
  std::atomic<int> bandwidth_percent = 0;
};

/// The registers of Aravis's fake camera, from 0x100 on, and those that our description adds.
using Registers = std::array<std::uint32_t, 0x100>;
inline constexpr std::uint32_t kFirstRegister = 0x100;
inline constexpr std::uint32_t kExposureAuto = 0x400;
inline constexpr std::uint32_t kReverseX = 0x404;
inline constexpr std::uint32_t kTriggerOverlap = 0x408;
inline constexpr std::uint32_t kLineMode = 0x420;  ///< Of Line0. Line1's follows.
inline constexpr std::uint32_t kLineSource = 0x430;

/// Each one's Line1 is wired to the other's Line0.
struct Industrial {
  bool present = false;
  Registers registers{};
  std::atomic<int> frames = 0;
  std::atomic<bool> buffer_was_reused = false;  ///< With other memory.

  std::uint32_t& operator[](std::uint32_t address) {
    return registers.at((address - kFirstRegister) / 4);
  }
};

/// A grey picture, which is scaled to whatever size is asked for.
struct Scene {
  std::atomic<int> serial = 0;  ///< Odd while it is being written.
  int width = 0;
  int height = 0;
  std::array<std::uint8_t, std::size_t{1920} * 1080> pixels;
};

struct State {
  std::array<Webcam, 5> webcams;
  std::array<Industrial, 2> industrial;
  std::array<Scene, 2> scenes;
};

inline State& MapState(const std::string& folder) {
  const int file = open((folder + "/state").c_str(), O_RDWR | O_CREAT, 0600);
  std::ignore = ftruncate(file, sizeof(State));
  auto* state = static_cast<State*>(
      mmap(nullptr, sizeof(State), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0));
  close(file);
  return *state;
}

}  // namespace ghostboard::stand_in
