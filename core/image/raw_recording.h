#pragma once

#include "core/image/recording.h"

namespace ghostboard {

/// Where and how a file holds uncompressed grey frames.
struct RawLayout {
  RecordingFacts facts;
  /// To a pixel. Any number but 8 and 16 is packed as a stream of bits, the highest first.
  int bits = 8;
  bool big_endian = false;  ///< Of 16 bits.
  bool bottom_row_first = false;
  /// Of the first frame, which the others follow. With `cine_table`, of a table of the frames'
  /// places.
  std::int64_t offset = 0;
  bool cine_table = false;
  std::vector<std::uint16_t> linear{};  ///< For each stored value, unless those are linear.

  [[nodiscard]] std::int64_t FrameBytes() const {
    return (std::int64_t{facts.size.width} * facts.size.height * bits + 7) / 8;
  }
};

/// Each throws InputError.
RawLayout CineLayout(const Path& path);
/// Of the .mraw, or of the .cih or .cihx beside it.
RawLayout PhotronLayout(const Path& path);

/// Sets the layout's size, and its count to that of the frames which are whole in the file, of
/// those that the header promises. Throws InputError if there is none, or they are past a limit.
void SetFrames(RawLayout& layout, std::int64_t width, std::int64_t height, std::int64_t promised);

/// A frame's values as they are stored, in their own order of rows.
cv::Mat StoredFrame(const RawLayout& layout, int index);

class RawRecording final : public Recording {
 public:
  explicit RawRecording(RawLayout layout) : Recording(layout.facts), layout_(std::move(layout)) {}

  cv::Mat Frame(int index) override;

 private:
  RawLayout layout_;
};

}  // namespace ghostboard
