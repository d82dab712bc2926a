#pragma once

#include <windows.h>

#include <dshow.h>

#include "core/capture/webcam_driver.h"
#include "core/system/windows/win32.h"

// DirectShow's objects and media types, made safe to use from C++.

namespace ghostboard {

/// Null on a failure. The object may be used from any thread.
template <typename Interface>
Com<Interface> Create(const CLSID& kind) {
  // Every thread that has not chosen otherwise is then in the one apartment that needs no messages.
  [[maybe_unused]] static const HRESULT kJoined = [] {
    CO_MTA_USAGE_COOKIE cookie = nullptr;
    return CoIncrementMTAUsage(&cookie);
  }();
  return Obtain<Interface>([&](Interface** made) {
    return CoCreateInstance(kind, nullptr, CLSCTX_INPROC_SERVER, IID_PPV_ARGS(made));
  });
}

/// Another interface of the same object. Null if it has none, or is null.
template <typename Interface, typename Known>
Com<Interface> As(const Com<Known>& object) {
  if (!object) return nullptr;
  return Obtain<Interface>(
      [&](Interface** other) { return object->QueryInterface(IID_PPV_ARGS(other)); });
}

struct FreeMediaType {
  void operator()(AM_MEDIA_TYPE* type) const;
};
using MediaType = std::unique_ptr<AM_MEDIA_TYPE, FreeMediaType>;

/// Null unless it is plain video.
VIDEOINFOHEADER* VideoHeader(const AM_MEDIA_TYPE* type);
/// Empty unless it is plain video.
std::optional<WebcamFormat> FormatOf(const AM_MEDIA_TYPE* type);
/// The right way up. `type` is plain video that can be decoded.
Frame DecodeSample(const AM_MEDIA_TYPE& type, std::span<std::uint8_t> bytes);

/// DirectShow counts time in steps of 100 ns.
inline constexpr double kTicksPerS = 1e7;

inline constexpr const char* kWebcamRemedy =
    "Close other programs that use it, and let desktop apps use the camera in the privacy "
    "settings.";

struct DirectShowCamera {
  Com<IMoniker> moniker;
  std::string name;
  std::string path;  ///< It names the socket, or the serial number.
};
/// In the order by which other programs number them.
std::vector<DirectShowCamera> DirectShowCameras();

}  // namespace ghostboard
