#include "app/flows/printing.h"

#include <fmt/core.h>

#include <algorithm>

#include "app/ui/widgets/dialogs.h"
#include "app/ui/widgets/image_pane.h"
#include "core/base/error.h"
#include "core/report/target_pdf.h"
#include "core/system/user_folders.h"
#include "core/target/pattern.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

cv::Mat PictureOf(const Target& target) {
  constexpr int kLongerSidePx = 700;
  constexpr int kPaperGrey = 235;
  const Pattern pattern(target);
  const double pixel_mm = pattern.Plate().sizes().maxCoeff() / kLongerSidePx;
  const Eigen::Vector2i size = (pattern.Plate().sizes() / pixel_mm).cast<int>();
  cv::Mat1b pixels(size.y(), size.x());
  for (int row = 0; row < pixels.rows; ++row) {
    for (int column = 0; column < pixels.cols; ++column) {
      const double off_px =
          pattern.InkDistance(pattern.Plate().min() + pixel_mm * Vector2d(column, row)) / pixel_mm;
      pixels(row, column) =
          cv::saturate_cast<std::uint8_t>(kPaperGrey * std::clamp(0.5 + off_px, 0.0, 1.0));
    }
  }
  return pixels;
}

class PrintPage {
 public:
  std::optional<Way> Draw(Ui& ui) {
    const Box page =
        ui.Page("Print a target", "It should span a third to a half of the cameras' view.");
    if (std::exchange(shown_spec_, spec_) != spec_) Prepare();
    if (printed_)
      picture_.Draw(ImagePlace::Within(page.Cell(1, 0, 2, 1, ui.Px(24)), size_, {}).GlViewport(),
                    1);
    bool entered = false;
    {
      const Panel panel(ui, "print", page.Cell(0, 0, 2, 1, ui.Px(24)), Panel::Look::kFilled);
      for (const auto& [name, offer] : kOffers) {
        if (ui.Choice(name, spec_ == offer)) spec_ = offer;
      }
      ImGui::NewLine();
      Paragraph(ui.theme.body, palette::kMuted, "Change the size and the pitch as you need:");
      entered = TextField("spec", spec_, -1) == Typing::kEntered;
      Paragraph(ui.theme.body, printed_ ? palette::kText : palette::kNear, remark_);
    }
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) return Way::kBack;
    const bool ready = printed_ && shown_spec_ == spec_;
    return ui.MainButton("Save as a PDF", ready) || (entered && ready) ? std::optional(Way::kOn)
                                                                       : std::nullopt;
  }

  [[nodiscard]] const PrintedTarget& Printed() const { return *printed_; }

 private:
  static constexpr auto kOffers = std::to_array<std::pair<const char*, const char*>>(
      {{"Chessboard", "chess:9x6:20mm"},
       {"DIC dots", "dots:14x10:15mm:origin=2,2:arms=9,5"},
       {"ChArUco", "charuco:10x7:20mm:marker=15mm:dict=4x4_50"},
       {"Circles", "circles:11x8:19mm"},
       {"Staggered", "acircles:4x11:18mm"}});

  void Prepare() {
    printed_.reset();
    try {
      const Target& target = printed_.emplace(PrintTarget(ParseTargetSpec(spec_))).target;
      remark_ =
          fmt::format("This is {}. It needs a sheet of {}.", InWords(target), printed_->paper);
      const cv::Mat pixels = PictureOf(target);
      size_ = {pixels.cols, pixels.rows};
      Upload(picture_, {.pixels = pixels});
    } catch (const InputError& error) {
      remark_ = error.what();
    }
  }

  std::string spec_ = kOffers[0].second;
  std::string shown_spec_;
  std::optional<PrintedTarget> printed_;
  std::string remark_;
  ImageSize size_;
  FeedRenderer picture_;
};

}  // namespace

void OfferToPrintTarget(Shell& shell) {
  PrintPage page;
  const std::optional<Way> way = shell.Ask<Way>([&](Ui& ui) { return page.Draw(ui); });
  if (way != Way::kOn) return;
  if (const std::optional<Path> path =
          SaveAs(shell, "Save the target", HomeFolder() / "target.pdf", page.Printed().pdf)) {
    Tell(shell, "The target is ready to print",
         fmt::format("Print {} on {} at 100 %, check both rulers on the sheet, and glue it to a "
                     "flat, stiff plate.",
                     path->string(), page.Printed().paper));
  }
}

}  // namespace ghostboard
