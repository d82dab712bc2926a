#include "app/flows/target_form.h"

#include <fmt/core.h>

#include "app/ui/dialogs.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/detect/recognition.h"
#include "core/io/target_pdf.h"
#include "core/io/user_folders.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

std::string InWords(const Target& target) {
  const std::string size = fmt::format("{} × {}", target.columns, target.rows);
  switch (target.kind) {
    case TargetKind::kChessboard:
      return fmt::format("a chessboard with {} inner corners", size);
    case TargetKind::kDots:
      return "a DIC target with three hollow dots";
    case TargetKind::kCharuco:
      return fmt::format("a ChArUco board of {} × {} squares", target.columns + 1, target.rows + 1);
    case TargetKind::kCircles:
      return fmt::format("a grid of {} circles", size);
    case TargetKind::kAsymmetricCircles:
      break;
  }
  return fmt::format("a staggered grid of {} circles", size);
}

const char* PitchQuestion(TargetKind kind) {
  if (kind == TargetKind::kChessboard || kind == TargetKind::kCharuco)
    return "How wide is one square, in mm?";
  return kind == TargetKind::kAsymmetricCircles ? "How far is it from one row to the next, in mm?"
                                                : "How far is it from one dot to the next, in mm?";
}

std::string ProblemWith(const std::string& spec) {
  try {
    if (!spec.empty()) ParseTargetSpec(spec);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace

TargetForm::TargetForm(const std::optional<Target>& last) : design_(last) {
  if (!last) return;
  pitch_ = fmt::format("{:g}", last->pitch_mm);
  spec_ = TargetSpec(*last);
}

void TargetForm::Recognise(const Target& design) {
  if (described_by_hand_) return;
  recognised_ = true;
  if (design_ && SameDesign(*design_, design)) return;
  // The last target's pitch is not this one's.
  design_ = design;
  pitch_.clear();
  spec_.clear();
  wants_focus_ = true;
}

void TargetForm::FollowPitch() {
  std::optional<double> pitch_mm = ParseNumber(Trim(pitch_));
  try {
    if (!pitch_mm) pitch_mm = ParseLengthMm(pitch_);
    spec_ = *pitch_mm > 0 ? TargetSpec(AtPitch(*design_, *pitch_mm)) : "";
  } catch (const InputError&) {
    spec_.clear();
  }
}

bool TargetForm::Draw(Ui& ui, const std::string& while_searching) {
  const Theme& theme = ui.theme;
  bool entered = false;
  if (design_) {
    Paragraph(theme.body, recognised_ ? palette::kAligned : palette::kMuted,
              (recognised_          ? "Found "
               : described_by_hand_ ? "Described: "
                                    : "Last time: ") +
                  InWords(*design_));
    Paragraph(theme.body, palette::kText, PitchQuestion(design_->kind));
    if (!ImGui::GetIO().WantTextInput && std::exchange(wants_focus_, false))
      ImGui::SetKeyboardFocusHere();
    const Typing typing = TextField("pitch", pitch_, ui.Px(220));
    if (typing != Typing::kNone) FollowPitch();
    entered = typing == Typing::kEntered;
    ImGui::SameLine();
    Paragraph(theme.small, palette::kMuted,
              "Measure across many, and divide. Every result is scaled by this length.");
  } else {
    Paragraph(theme.body, palette::kText, while_searching);
  }
  Paragraph(theme.small, palette::kMuted, "Or describe it yourself:");
  const Typing typing = TextField("spec", spec_, -1, "chess:9x6:25mm");
  if (typing == Typing::kChanged) {
    described_by_hand_ = !spec_.empty();
    recognised_ = false;
  }
  if (ImGui::IsItemDeactivatedAfterEdit() && (design_ = Result()))
    pitch_ = fmt::format("{:g}", design_->pitch_mm);
  if (const std::string problem = ProblemWith(spec_); !problem.empty())
    Paragraph(theme.small, palette::kNear, problem);
  return entered || typing == Typing::kEntered;
}

std::optional<Target> TargetForm::Result() const {
  return spec_.empty() || !ProblemWith(spec_).empty() ? std::nullopt
                                                      : std::optional(ParseTargetSpec(spec_));
}

void OfferToPrintTarget(Shell& shell) {
  constexpr auto kOffers = std::to_array<std::pair<const char*, const char*>>(
      {{"Chessboard", "chess:9x6:22mm"},
       {"DIC dots", "dots:14x10:15mm:origin=2,2:arms=9,5"},
       {"ChArUco", "charuco:10x7:22mm:marker=16mm:dict=4x4_50"},
       {"Circles", "circles:11x8:19mm"},
       {"Staggered circles", "acircles:4x11:18mm"}});
  std::string spec = kOffers[0].second;
  const std::optional<Way> way = shell.Ask<Way>([&](Ui& ui) -> std::optional<Way> {
    const Box page = ui.Page(
        "Print a target", "It should fill about half of the cameras' view. These all fit on A4.");
    bool entered = false;
    const bool valid = !spec.empty() && ProblemWith(spec).empty();
    {
      const Panel panel(ui, "print", page, Panel::Look::kFilled);
      for (const auto& [name, offer] : kOffers) {
        if (ui.Choice(name, spec == offer)) spec = offer;
      }
      ImGui::NewLine();
      Paragraph(ui.theme.body, palette::kMuted, "Change the size and the pitch as you need:");
      entered = TextField("spec", spec, -1) == Typing::kEntered;
      if (const std::string problem = ProblemWith(spec); !problem.empty() || spec.empty()) {
        Paragraph(ui.theme.body, palette::kNear, problem);
      } else {
        const Target target = ParseTargetSpec(spec);
        Paragraph(ui.theme.body, palette::kText,
                  fmt::format("This is {}. {}", InWords(target), CountingRule(target.kind)));
      }
    }
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) return Way::kBack;
    return ui.MainButton("Save as a PDF", valid) || (entered && valid) ? std::optional(Way::kOn)
                                                                       : std::nullopt;
  });
  if (way != Way::kOn) return;
  Attempt(shell, "The target cannot be printed", [&] {
    const PrintedTarget printed = PrintTarget(ParseTargetSpec(spec));
    if (const std::optional<Path> path =
            SaveAs(shell, "Save the target", HomeFolder() / "target.pdf", printed.pdf)) {
      Tell(shell, "The target is ready to print",
           fmt::format("Print {} on {} at 100 %, check both rulers on the sheet, and glue it to a "
                       "flat, stiff plate.",
                       path->string(), printed.paper));
    }
  });
}

}  // namespace ghostboard
