#include "app/flows/target_page.h"

#include <algorithm>

#include "app/ui/dialogs.h"
#include "app/ui/image_pane.h"
#include "core/base/error.h"
#include "core/detect/grey_image.h"
#include "core/detect/recognition.h"
#include "core/io/image_observations.h"

namespace ghostboard {
namespace {

using SampleImage = TargetPage::Sample;

/// Of a few images, one that shows the design of target that most of them do.
SampleImage SampleOf(const ImageSet& set) {
  std::vector<SampleImage> samples;
  for (int i = 0; i < Count(set.pairs); i += 1 + Count(set.pairs) / 7) {
    try {
      const cv::Mat image = ReadPair(set, set.pairs[i])[kLeft];
      if (!image.empty()) samples.push_back({ToGrey(image), RecogniseTarget(image)});
    } catch (const InputError&) {
      // The calibration names the files that it has to skip.
      continue;
    }
  }
  const auto votes = [&](const SampleImage& sample) {
    return std::pair(std::ranges::count_if(samples,
                                           [&](const SampleImage& other) {
                                             return !other.detection.view.empty() &&
                                                    SameDesign(other.detection.seen,
                                                               sample.detection.seen);
                                           }),
                     sample.detection.view.size());
  };
  return samples.empty() ? SampleImage() : std::ranges::max(samples, {}, votes);
}

}  // namespace

TargetPage::TargetPage(Shell& shell, const ImageSet& set, const std::optional<Target>& last)
    : shell_(shell), form_(last) {
  Wait(shell, "Looking for the target", [&] { sample_ = SampleOf(set); });
  if (!sample_.detection.view.empty()) form_.Recognise(sample_.detection.seen);
}

std::optional<Target> TargetPage::Ask(const std::string& line, const std::string& verb) {
  FeedRenderer picture;
  if (!sample_.image.empty()) Upload(picture, Previewer().Make(sample_.image, Mosaic::kNone, 1000));
  const std::optional<Way> way = shell_.Ask<Way>([&](Ui& ui) -> std::optional<Way> {
    const Box page = ui.Page("Which target is it?", line);
    if (!sample_.image.empty()) {
      const ImagePlace place =
          ImagePlace::Within(page.Cell(0, 0, 2, 1, ui.Px(24)), SizeOf(sample_.image), {});
      picture.Draw(place.GlViewport(), 1);
      DrawFoundPoints(ui.theme, place, sample_.detection.view);
    }
    bool entered = false;
    {
      const Panel panel(ui, "target", page.Cell(1, 0, 2, 1, ui.Px(24)), Panel::Look::kFilled);
      entered = form_.Draw(
          ui, sample_.image.empty() ? "There is no image of it yet." : "No target was recognised.");
    }
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) return Way::kBack;
    const bool ready = form_.Result().has_value();
    return ui.MainButton(verb, ready) || (entered && ready) ? std::optional(Way::kOn)
                                                            : std::nullopt;
  });
  return way == Way::kOn ? form_.Result() : std::nullopt;
}

}  // namespace ghostboard
