#include <fmt/core.h>
#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/files/limits.h"
#include "core/image/raw_recording.h"
#include "core/image/tiff_file.h"

// OpenCV finds a page by walking through all before it, so libtiff is called directly.

namespace ghostboard {
namespace {

/// The places of up to `most` pages that have the size of the first. Thumbnails are passed over.
std::vector<std::uint64_t> PageOffsets(const TiffFile& file, int most) {
  std::vector<std::uint64_t> pages;
  std::pair<std::int64_t, std::int64_t> size;
  do {
    if ((TagOf<std::uint32_t>(file, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0) continue;
    if (pages.empty()) size = PageSize(file);
    if (PageSize(file) == size) pages.push_back(TIFFCurrentDirOffset(file.get()));
  } while (Count(pages) < most && TIFFReadDirectory(file.get()) != 0);
  if (!pages.empty()) TIFFSetSubDirectory(file.get(), pages[0]);
  return pages;
}

/// ImageJ gives a stack of over 4 GB one page, and their number in its description.
int ImageJFrameCount(const TiffFile& file) {
  const char* description = TagOf<const char*>(file, TIFFTAG_IMAGEDESCRIPTION);
  if (description == nullptr || !std::string_view(description).starts_with("ImageJ=")) return 0;
  constexpr std::string_view kKey = "images=";
  for (const std::string_view line : Split(description, "\n")) {
    if (line.starts_with(kKey)) return ParseInteger(line.substr(kKey.size())).value_or(0);
  }
  return 0;
}

/// Palettes, planes and the like, through libtiff's own conversion to 8 bits.
cv::Mat ReadConverted(const TiffFile& file, ImageSize size) {
  cv::Mat page(size.height, size.width, CV_8UC4);
  if (TIFFReadRGBAImageOriented(file.get(), size.width, size.height, page.ptr<std::uint32_t>(),
                                ORIENTATION_TOPLEFT, 1) == 0)
    return {};
  cv::cvtColor(page, page, cv::COLOR_RGBA2BGR);
  return page;
}

class TiffStack final : public Recording {
 public:
  TiffStack(RecordingFacts facts, std::vector<std::uint64_t> pages)
      : Recording(std::move(facts)), pages_(std::move(pages)) {}

  cv::Mat Frame(int index) override {
    const RecordingFacts& facts = Facts();
    const TiffFile file = OpenTiff(facts.files[0]);
    cv::Mat page;
    if (file && TIFFSetSubDirectory(file.get(), pages_.at(index)) != 0 &&
        PageSize(file) ==
            std::pair<std::int64_t, std::int64_t>(facts.size.width, facts.size.height))
      page = IsPlainPage(file) ? ReadPlainPage(file) : ReadConverted(file, facts.size);
    if (page.empty())
      RejectRecording(
          facts.files[0],
          fmt::format("is damaged at page {}, or of a kind that cannot be read", index + 1));
    return page;
  }

 private:
  std::vector<std::uint64_t> pages_;
};

}  // namespace

bool IsTiffStack(const Path& path) {
  constexpr int kFewestPages = 3;
  if (!LowerExtension(path).starts_with(".tif")) return false;
  const TiffFile file = OpenTiff(path);
  return file && (ImageJFrameCount(file) >= kFewestPages ||
                  Count(PageOffsets(file, kFewestPages)) == kFewestPages);
}

std::shared_ptr<Recording> OpenTiffStack(const Path& path) {
  const TiffFile file = OpenTiff(path);
  if (!file) RejectRecording(path, "is not a TIFF file that can be read");
  std::vector<std::uint64_t> pages = PageOffsets(file, kMostFrames + 1);
  const auto [width, height] = PageSize(file);
  RequireSaneFrames(path, width, height, Count(pages));
  const int bits = TagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE);
  if (const int count = ImageJFrameCount(file); Count(pages) == 1 && count > 1) {
    if ((bits != 8 && bits != 16) || TagOf<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL) != 1 ||
        TagOf<std::uint16_t>(file, TIFFTAG_COMPRESSION) != COMPRESSION_NONE)
      RejectRecording(
          path, "is a large ImageJ stack, of which only grey ones of 8 or 16 bits can be read");
    // So that sums with a damaged offset do not overflow.
    constexpr std::uint64_t kOffsetMask = 0xFFFF'FFFF'FFFF;
    RawLayout layout{
        .facts = {.files = {path}},
        .bits = bits,
        .big_endian = TIFFIsBigEndian(file.get()) != 0,
        .offset = static_cast<std::int64_t>(TIFFGetStrileOffset(file.get(), 0) & kOffsetMask)};
    SetFrames(layout, width, height, count);
    return std::make_shared<RawRecording>(std::move(layout));
  }
  RecordingFacts facts{.files = {path},
                       .size = {static_cast<int>(width), static_cast<int>(height)},
                       .frame_count = Count(pages)};
  if (bits > 8 && !IsPlainPage(file))
    facts.remarks.push_back(
        fmt::format("The pages of {} were read at 8 of their {} bits. Saved as plain grey, they "
                    "would keep all.",
                    path.string(), bits));
  return std::make_shared<TiffStack>(std::move(facts), std::move(pages));
}

}  // namespace ghostboard
