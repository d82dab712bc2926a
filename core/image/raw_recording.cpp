#include "core/image/raw_recording.h"

#include <fmt/core.h>
#include <opencv2/core.hpp>

#include <algorithm>
#include <fstream>

#include "core/image/binary_numbers.h"

namespace ghostboard {
namespace {

/// Of the frame's pixels. Empty if its entry in the table is damaged.
std::optional<std::int64_t> FrameOffset(const RawLayout& layout, std::istream& file, int index) {
  if (!layout.cine_table) return layout.offset + index * layout.FrameBytes();
  // A frame starts with the length of its annotation, which ends with that of its pixels.
  const std::optional<std::int64_t> start =
      LittleEndianAt(file, layout.offset + std::int64_t{8} * index, 8);
  const std::optional<std::int64_t> skip =
      start > 0 ? LittleEndianAt(file, *start, 4) : std::nullopt;
  if (!skip || *skip < 8 || LittleEndianAt(file, *start + *skip - 4, 4) < layout.FrameBytes())
    return std::nullopt;
  return *start + *skip;
}

}  // namespace

void SetFrames(RawLayout& layout, std::int64_t width, std::int64_t height, std::int64_t promised) {
  const Path& path = layout.facts.files[0];
  RequireSaneFrames(path, width, height, promised);
  layout.facts.size = {static_cast<int>(width), static_cast<int>(height)};
  std::ifstream file(path, std::ios::binary);
  const auto is_whole = [&](int index) {
    const std::optional<std::int64_t> offset = FrameOffset(layout, file, index);
    return offset && LittleEndianAt(file, *offset + layout.FrameBytes() - 1, 1);
  };
  // A copy that was cut short lacks its last frames. This bisects, but tries the last one first.
  int whole = 0;
  for (int beyond = static_cast<int>(promised); whole < beyond;) {
    const int middle = whole == 0 && beyond == promised ? beyond - 1 : (whole + beyond) / 2;
    if (is_whole(middle))
      whole = middle + 1;
    else
      beyond = middle;
  }
  RequireSaneFrames(path, width, height, whole);
  layout.facts.frame_count = whole;
  if (whole < promised) {
    layout.facts.remarks.push_back(fmt::format("{} is cut short: it has {} of its {} frames.",
                                               path.string(), whole, promised));
  }
}

cv::Mat StoredFrame(const RawLayout& layout, int index) {
  const Path& path = layout.facts.files[0];
  std::ifstream file(path, std::ios::binary);
  const std::optional<std::int64_t> offset = FrameOffset(layout, file, index);
  const ImageSize size = layout.facts.size;
  cv::Mat frame(size.height, size.width, layout.bits == 8 ? CV_8U : CV_16U);
  const bool packed = layout.bits != 8 && (layout.bits != 16 || layout.big_endian);
  std::vector<std::uint8_t> bytes(packed ? layout.FrameBytes() : 0);
  if (!offset ||
      !file.seekg(*offset).read(reinterpret_cast<char*>(packed ? bytes.data() : frame.data),
                                layout.FrameBytes()))
    RejectRecording(path, fmt::format("is damaged at frame {}", index + 1));
  if (packed) UnpackBits(bytes, layout.bits, {frame.ptr<std::uint16_t>(), frame.total()});
  return frame;
}

cv::Mat RawRecording::Frame(int index) {
  cv::Mat frame = StoredFrame(layout_, index);
  if (layout_.bottom_row_first) cv::flip(frame, frame, 0);
  if (!layout_.linear.empty()) {
    for (std::uint16_t& value : std::span(frame.ptr<std::uint16_t>(), frame.total()))
      value = layout_.linear[value];
  }
  return frame;
}

}  // namespace ghostboard
