#include "core/capture/open_source.h"

#include <fmt/core.h>

#include <filesystem>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/capture/genicam.h"
#include "core/capture/opencv_stream.h"
#include "core/capture/stream_pairing.h"
#include "core/capture/webcam.h"

namespace ghostboard {

std::unique_ptr<Stream> OpenStream(const std::string& source, const CameraSettings& settings) {
  std::error_code error;
  const bool is_file = !ParseInteger(source) && std::filesystem::is_regular_file(source, error);
  if (!is_file && IsGenicam(source))
    return OpenGenicam(source.substr(source.find(':') + 1), settings);

  if (settings.gain_db || settings.pixel_format ||
      (settings.trigger != Trigger() && settings.trigger != Trigger{TriggerMode::kFreeRunning})) {
    throw InputError(
        fmt::format("'{}' has no gain, pixel format or trigger to set.", Excerpt(source)),
        "Those are for genicam: cameras; leave them out.");
  }
  const bool is_pipeline = !is_file && source.find('!') != std::string::npos;
  if (const auto webcam = is_file || is_pipeline ? std::nullopt : FindWebcam(source))
    return OpenWebcam(*webcam, settings);
  if (settings.exposure_ms || settings.rate_hz) {
    throw InputError(fmt::format("'{}' has no exposure or rate to set.", Excerpt(source)),
                     "Those are for webcams and genicam: cameras; leave them out.");
  }
  return is_pipeline ? OpenPipeline(source) : OpenVideo(source);
}

std::unique_ptr<FrameSource> OpenSource(const SourceOptions& options) {
  for (const CameraPair two : PairsAmong(AllCameras(options.count))) {
    if (options.IsSideBySide() || options.names[two[0]] != options.names[two[1]]) continue;
    throw InputError(fmt::format("'{}' is given for {}.", Excerpt(options.names[two[0]]),
                                 CameraNames(SetOf(two))),
                     "Give each camera a source of its own.");
  }
  try {
    const auto open = [&](int side) {
      return OpenStream(options.names[side], options.SettingsOf(side));
    };
    if (options.IsSideBySide()) return SplitStream(open(kLeft));
    std::vector<std::unique_ptr<Stream>> streams;
    std::ranges::transform(Sides(options.count), std::back_inserter(streams), open);
    return PairStreams(std::move(streams));
  } catch (const BandwidthError&) {
    if (options.camera.compressed) throw;
  }
  SourceOptions sparing = options;
  sparing.camera.compressed = true;
  return OpenSource(sparing);
}

std::vector<CameraEntry> ListCameras(bool gige) {
  std::vector<CameraEntry> cameras = ListWebcams();
  std::ranges::move(ListGenicamCameras(gige), std::back_inserter(cameras));
  return cameras;
}

}  // namespace ghostboard
