#include <fmt/core.h>
#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>
#include <tiffio.h>

#include <cstring>
#include <mutex>

#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/io/limits.h"
#include "core/io/raw_recording.h"

// OpenCV finds a page by walking through all before it, so libtiff is called directly.

namespace ghostboard {
namespace {

using TiffFile = std::unique_ptr<TIFF, decltype(&TIFFClose)>;

TiffFile OpenTiff(const Path& path) {
  static std::once_flag silenced;
  std::call_once(silenced, [] {
    TIFFSetErrorHandler(nullptr);
    TIFFSetWarningHandler(nullptr);
  });
  // Not mapped into memory, where a long file would stay.
  return {TIFFOpen(path.string().c_str(), "rm"), TIFFClose};
}

template <typename Value>
Value TagOf(const TiffFile& file, std::uint32_t tag) {
  Value value{};
  TIFFGetFieldDefaulted(file.get(), tag, &value);
  return value;
}

std::pair<std::int64_t, std::int64_t> PageSize(const TiffFile& file) {
  return {TagOf<std::uint32_t>(file, TIFFTAG_IMAGEWIDTH),
          TagOf<std::uint32_t>(file, TIFFTAG_IMAGELENGTH)};
}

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
  for (const std::string_view line : Split(description, "\n")) {
    if (line.starts_with("images=")) return ParseInteger(line.substr(7)).value_or(0);
  }
  return 0;
}

/// The OpenCV depth that holds the page's samples.
std::optional<int> SampleDepth(const TiffFile& file) {
  const int bits = TagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE);
  const int format = TagOf<std::uint16_t>(file, TIFFTAG_SAMPLEFORMAT);
  if (format == SAMPLEFORMAT_IEEEFP) return bits == 32 ? std::optional(CV_32F) : std::nullopt;
  if (format == SAMPLEFORMAT_INT) return bits == 16 ? std::optional(CV_16S) : std::nullopt;
  if (bits < 8 || bits > 16) return std::nullopt;
  return bits == 8 ? CV_8U : CV_16U;
}

/// A grey or RGB page at its own depth, from its strips or tiles. Empty if it is damaged.
cv::Mat ReadSamples(const TiffFile& file, ImageSize size, int type) {
  const int bits = TagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE);
  const bool tiled = TIFFIsTiled(file.get()) != 0;
  const std::int64_t width = tiled ? TagOf<std::uint32_t>(file, TIFFTAG_TILEWIDTH) : size.width;
  const std::int64_t height =
      tiled ? TagOf<std::uint32_t>(file, TIFFTAG_TILELENGTH)
            : std::min<std::int64_t>(TagOf<std::uint32_t>(file, TIFFTAG_ROWSPERSTRIP), size.height);
  constexpr int kLargestSpareTile = 1024;
  if (std::min(width, height) < 1 || width > size.width + kLargestSpareTile ||
      height > size.height + kLargestSpareTile)
    return {};
  const std::int64_t row_bytes = (width * CV_MAT_CN(type) * bits + 7) / 8;
  // These are not cleared, so a header that lies costs no memory.
  cv::Mat1b bytes(static_cast<int>(height), static_cast<int>(row_bytes));
  cv::Mat page(size.height, size.width, type);
  std::uint32_t piece = 0;
  for (int top = 0; top < size.height; top += bytes.rows) {
    for (int left = 0; left < size.width; left += static_cast<int>(width), ++piece) {
      const int rows = std::min(bytes.rows, size.height - top);
      const std::size_t columns = std::min<std::int64_t>(width, size.width - left);
      const auto read = tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
      if (read(file.get(), piece, bytes.data, height * row_bytes) < rows * row_bytes) return {};
      for (int row = 0; row < rows; ++row) {
        if (bits % 8 == 0)
          std::memcpy(page.ptr(top + row, left), bytes[row], columns * page.elemSize());
        else
          UnpackBits({bytes[row], bytes.step[0]}, bits,
                     {page.ptr<std::uint16_t>(top + row, left), columns * page.channels()});
      }
    }
  }
  return page;
}

/// Palettes, planes and the like, through libtiff's own conversion to 8 bits.
cv::Mat ReadConverted(const TiffFile& file, ImageSize size) {
  cv::Mat page(size.height, size.width, CV_8UC4);
  if (TIFFReadRGBAImageOriented(file.get(), size.width, size.height, page.ptr<std::uint32_t>(),
                                TagOf<std::uint16_t>(file, TIFFTAG_ORIENTATION), 1) == 0)
    return {};
  cv::cvtColor(page, page, cv::COLOR_RGBA2BGR);
  return page;
}

cv::Mat ReadPage(const TiffFile& file, ImageSize size) {
  const std::optional<int> depth = SampleDepth(file);
  const int channels = TagOf<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL);
  const int shades = TagOf<std::uint16_t>(file, TIFFTAG_PHOTOMETRIC);
  const bool grey =
      channels == 1 && (shades == PHOTOMETRIC_MINISBLACK || shades == PHOTOMETRIC_MINISWHITE ||
                        shades == PHOTOMETRIC_CFA);
  const bool colour = (channels == 3 || channels == 4) && shades == PHOTOMETRIC_RGB &&
                      depth != CV_16S &&
                      TagOf<std::uint16_t>(file, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG;
  if (!depth || (!grey && !colour)) return ReadConverted(file, size);
  cv::Mat page = ReadSamples(file, size, CV_MAKETYPE(*depth, channels));
  if (page.empty()) return page;
  if (colour) cv::cvtColor(page, page, channels == 3 ? cv::COLOR_RGB2BGR : cv::COLOR_RGBA2BGR);
  if (shades == PHOTOMETRIC_MINISWHITE) {
    const bool is_unsigned = depth == CV_8U || depth == CV_16U;
    cv::subtract(is_unsigned ? (1 << TagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE)) - 1 : 0,
                 page, page);
  }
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
      page = ReadPage(file, facts.size);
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
  if (!ToLower(path.extension().string()).starts_with(".tif")) return false;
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
    RawLayout layout{
        .facts = {.files = {path}},
        .bits = bits,
        .big_endian = TIFFIsBigEndian(file.get()) != 0,
        .offset = static_cast<std::int64_t>(TIFFGetStrileOffset(file.get(), 0) & 0xFFFF'FFFF'FFFF)};
    SetFrames(layout, width, height, count);
    return std::make_shared<RawRecording>(std::move(layout));
  }
  RecordingFacts facts{{path}, {static_cast<int>(width), static_cast<int>(height)}, Count(pages)};
  return std::make_shared<TiffStack>(std::move(facts), std::move(pages));
}

}  // namespace ghostboard
