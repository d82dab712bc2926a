#pragma once

#include <opencv2/core/mat.hpp>

#include <memory>
#include <optional>
#include <vector>

#include "core/files/files.h"
#include "core/geometry/camera.h"

namespace ghostboard {

struct RecordingFacts {
  std::vector<Path> files;  ///< That of the frames first, and then any header beside it.
  ImageSize size{};
  int frame_count = 0;
  double rate_hz = 0;  ///< Of the saved frames; 0 if the file does not say.
  /// The place of a high-speed camera's trigger among the frames. It may lie outside them.
  std::optional<double> trigger_frame{};
  /// Where the frames' first pixel lay on the sensor, if the file says.
  std::optional<Eigen::Vector2i> sensor_corner{};
  std::vector<std::string> remarks{};  ///< Whole sentences for the user.
};

/// Many frames in one file, of which one is in memory at a time.
class Recording {
 public:
  explicit Recording(RecordingFacts facts) : facts_(std::move(facts)) {}
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;
  virtual ~Recording() = default;

  [[nodiscard]] const RecordingFacts& Facts() const { return facts_; }

  /// As ReadImage gives an image: the sensor's pixels at their full depth, linear if the file says
  /// how to make them so. Any thread may ask, but a video is quick only in rising order.
  /// Throws InputError.
  virtual cv::Mat Frame(int index) = 0;
  /// Frees what it keeps in order to give the next frame quickly.
  virtual void Rest() {}

 private:
  RecordingFacts facts_;
};

/// By its extension, in any case: a video, or a high-speed camera's frames. Not a TIFF.
bool LooksLikeRecording(const Path& path);

/// Whether it is a TIFF with more than two pages of one size.
bool IsTiffStack(const Path& path);

/// A video, a multi-page TIFF, a Phantom .cine, or a Photron .mraw or its header. Throws InputError
/// if it is none of them, or is past a limit.
std::shared_ptr<Recording> OpenRecording(const Path& path);

/// For each format's reader. Throws InputError unless there are frames, and within the limits.
void RequireSaneFrames(const Path& path, std::int64_t width, std::int64_t height,
                       std::int64_t count);
[[noreturn]] void RejectRecording(const Path& path, std::string_view problem);
/// For a header that asks for the frames to be shown rotated or flipped.
std::string OrientationRemark(const Path& path);

std::shared_ptr<Recording> OpenTiffStack(const Path& path);
std::shared_ptr<Recording> OpenVideoFile(const Path& path);

}  // namespace ghostboard
