#include <fmt/core.h>
#include <pugixml.hpp>

#include <map>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/files/limits.h"
#include "core/files/text_encoding.h"
#include "core/image/raw_recording.h"

// Photron's .mraw holds frames and nothing else. Its header is a file beside it: a .cih of
// "key : value" lines, or a .cihx, which has XML amid binary data.

namespace ghostboard {
namespace {

struct PhotronField {
  std::string_view cih_key;
  const char* cihx_path;
};

constexpr PhotronField kWidthField{"Image Width", "imageDataInfo/resolution/width"};
constexpr PhotronField kHeightField{"Image Height", "imageDataInfo/resolution/height"};
constexpr PhotronField kBitsField{"Color Bit", "imageDataInfo/colorInfo/bit"};
constexpr PhotronField kFramesField{"Total Frame", "frameInfo/totalFrame"};
constexpr PhotronField kStartField{"Start Frame", "frameInfo/startFrame"};
constexpr PhotronField kStepField{"Save Step", "frameInfo/skipFrame"};
constexpr PhotronField kRateField{"Record Rate(fps)", "recordInfo/recordRate"};
constexpr PhotronField kFormatField{"File Format", "imageFileInfo/fileFormat"};
constexpr PhotronField kSensorXField{"", "imageDataInfo/segmentPos/sensorXpos"};
constexpr PhotronField kSensorYField{"", "imageDataInfo/segmentPos/sensorYpos"};
constexpr PhotronField kRotationField{"", "plugin/geometry/rotate"};
constexpr std::array<PhotronField, 2> kFlipFields = {
    {{"", "plugin/geometry/flipH"}, {"", "plugin/geometry/flipV"}}};

class PhotronHeader {
 public:
  explicit PhotronHeader(const Path& path) : path_(path) {
    const std::string bytes = ReadFile(path, kMostRecordingHeaderBytes);
    if (const std::size_t start = bytes.find("<cih>"); start != std::string::npos) {
      constexpr std::string_view kEndTag = "</cih>";
      const std::size_t end = bytes.find(kEndTag, start);
      // The elements that matter lie within the first few kilobytes.
      constexpr std::size_t kMostXmlBytes = 1 << 20;
      if (end - start > kMostXmlBytes ||
          !xml_.load_buffer(&bytes[start], end + kEndTag.size() - start, pugi::parse_default,
                            pugi::encoding_latin1))
        RejectRecording(path, "has damaged XML in its header");
      return;
    }
    constexpr std::size_t kMostLineBytes = 1 << 16;
    const std::string text = DecodeText(bytes.substr(0, kMostLineBytes));
    for (const std::string_view line : Split(text, "\n")) {
      if (const std::size_t colon = line.find(':'); colon != std::string_view::npos)
        lines_.emplace(Trim(line.substr(0, colon)), Trim(line.substr(colon + 1)));
    }
  }

  /// Empty if it is absent.
  [[nodiscard]] std::string Text(const PhotronField& field) const {
    if (const pugi::xml_node root = xml_.child("cih"))
      return ToLower(Trim(root.first_element_by_path(field.cihx_path).child_value()));
    const auto line = lines_.find(std::string(field.cih_key));
    return line == lines_.end() ? "" : ToLower(line->second);
  }

  [[nodiscard]] int Count(const PhotronField& field) const {
    const std::optional<int> count = ParseInteger(Text(field));
    if (!count) RejectRecording(path_, fmt::format("has no number for '{}'", field.cih_key));
    return *count;
  }

 private:
  Path path_;
  pugi::xml_document xml_;
  std::map<std::string, std::string> lines_;
};

/// The file of the same name with the first of these extensions, in either case.
Path PhotronFileBeside(const Path& path, std::initializer_list<std::string_view> extensions) {
  for (const std::string_view extension : extensions) {
    if (LowerExtension(path) == extension) return path;
  }
  for (const std::string_view extension : extensions) {
    std::error_code error;
    for (const FolderEntry& entry :
         ReadFolder(path.has_parent_path() ? path.parent_path() : ".", error)) {
      if (entry.name.stem() == path.stem() && LowerExtension(entry.name) == extension)
        return path.parent_path() / entry.name;
    }
  }
  throw InputError(
      fmt::format("{} has no {} file of the same name beside it.", path.string(),
                  extensions.size() == 1 ? ".mraw" : ".cih or .cihx"),
      "A Photron recording is a header and an .mraw file: copy both. If it was saved as "
      "numbered images, give their folder.");
}

}  // namespace

RawLayout PhotronLayout(const Path& path) {
  const Path header_file = PhotronFileBeside(path, {".cihx", ".cih"});
  const Path frames_file = PhotronFileBeside(path, {".mraw"});
  const PhotronHeader header(header_file);
  if (const std::string format = header.Text(kFormatField); !format.empty() && format != "mraw")
    RejectRecording(header_file,
                    fmt::format("is the header of {} files, not of an .mraw", Excerpt(format)));
  RawLayout layout{.facts = {.files = {frames_file, header_file}},
                   .bits = header.Count(kBitsField)};
  if (layout.bits != 8 && layout.bits != 10 && layout.bits != 12 && layout.bits != 16)
    RejectRecording(header_file,
                    fmt::format("has {} bits to a pixel, and only grey or raw frames can be read",
                                layout.bits));
  const int step = std::max(ParseInteger(header.Text(kStepField)).value_or(1), 1);
  layout.facts.rate_hz = std::max(ParseNumber(header.Text(kRateField)).value_or(0), 0.0) / step;
  if (const std::optional<int> start = ParseInteger(header.Text(kStartField)))
    layout.facts.trigger_frame = -1.0 * *start / step;
  SetFrames(layout, header.Count(kWidthField), header.Count(kHeightField),
            header.Count(kFramesField));
  const std::optional<int> x = ParseInteger(header.Text(kSensorXField));
  const std::optional<int> y = ParseInteger(header.Text(kSensorYField));
  if (x >= 0 && y >= 0) layout.facts.sensor_corner.emplace(*x, *y);
  const auto is_set = [&](const PhotronField& field) { return header.Text(field) == "true"; };
  if (ParseNumber(header.Text(kRotationField)).value_or(0) != 0 ||
      std::ranges::any_of(kFlipFields, is_set))
    layout.facts.remarks.push_back(OrientationRemark(frames_file));
  return layout;
}

}  // namespace ghostboard
