#include "core/capture/v4l2_loan.h"

#include <fmt/core.h>

#include <ranges>

#include "core/capture/live_stream.h"
#include "core/capture/v4l2_formats.h"

namespace ghostboard {

void V4l2Loan::Take(const V4l2Node& node) {
  const std::lock_guard lock(mutex_);
  const bool is_first = !id_;
  RequireSameCamera(name_, id_, node.Id());
  for (const Change& change : changes_) std::ignore = node.SetControl(change.control, change.ours);
  if (!is_first) return;
  v4l2_format format{};
  format.type = timing_.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
  if (node.Ask(VIDIOC_G_FMT, format)) format_ = format;
  node.Ask(VIDIOC_G_PARM, timing_);
}

bool V4l2Loan::Set(const V4l2Node& node, std::uint32_t control, int value) {
  const std::lock_guard lock(mutex_);
  const std::optional<int> found = node.Control(control);
  if (!found || !node.SetControl(control, value)) return false;
  const auto known = std::ranges::find(changes_, control, &Change::control);
  if (known == changes_.end())
    changes_.push_back({control, node.NameOf(control), *found, value});
  else
    known->ours = value;
  return true;
}

bool V4l2Loan::RestoreFormat(const V4l2Node& node) const {
  v4l2_format format = *format_;
  if (!node.Ask(VIDIOC_G_FMT, format)) return false;
  const auto shape = [](const v4l2_pix_format& pixels) {
    return std::tuple(pixels.pixelformat, pixels.width, pixels.height);
  };
  const bool same = shape(format.fmt.pix) == shape(format_->fmt.pix);
  format = *format_;
  if (!same && !node.Ask(VIDIOC_S_FMT, format)) return false;
  v4l2_streamparm timing = timing_;
  if (timing.parm.capture.timeperframe.denominator > 0) node.Ask(VIDIOC_S_PARM, timing);
  return true;
}

V4l2Loan::~V4l2Loan() {
  if (!id_) return;
  std::optional<V4l2Node> node;
  try {
    if (node.emplace(path_).Id() != id_) node.reset();
  } catch (const InputError&) {
    node.reset();
  }
  std::vector<std::string> left;
  // Backwards, because a time or a focus can be set only until its automatic mode is on again.
  for (const auto& change : std::views::reverse(changes_)) {
    if (!node || !node->SetControl(change.control, change.found))
      left.push_back(fmt::format("{} at {}", change.name, change.found));
  }
  // The driver keeps the format, so it has gone with a camera that was unplugged.
  if (node && format_ && !RestoreFormat(*node)) {
    const v4l2_pix_format& pixels = format_->fmt.pix;
    left.push_back(fmt::format("{} at {}x{}", V4l2FormatName(pixels.pixelformat), pixels.width,
                               pixels.height));
  }
  ReportLeftChanged(settings_, name_, left);
}

}  // namespace ghostboard
