#include "app/flows/target_form.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/detect/recognition.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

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
  // A board that is on its way out of view looks like a smaller one.
  const bool same_board = std::exchange(recognised_, true) && design_->kind == design.kind;
  if (design_ &&
      (SameDesign(*design_, design) || (same_board && design.PointCount() < design_->PointCount())))
    return;
  design_ = design;
  // Another target's pitch is not this one's.
  if (!same_board) pitch_.clear();
  FollowPitch();
  wants_focus_ = pitch_.empty();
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
    if (!ImGui::GetIO().WantTextInput && !ImGui::IsWindowAppearing() &&
        std::exchange(wants_focus_, false))
      FocusNextField();
    const Typing typing = TextField("pitch", pitch_, ui.Px(220));
    if (typing != Typing::kNone) FollowPitch();
    entered = typing == Typing::kEntered;
    wants_focus_ |= entered && !Result();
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
  if (ImGui::IsItemDeactivatedAfterEdit() && Result()) {
    design_ = Result();
    pitch_ = fmt::format("{:g}", design_->pitch_mm);
  }
  if (const std::string problem = ProblemWith(spec_); !problem.empty())
    Paragraph(theme.small, palette::kNear, problem);
  return entered || typing == Typing::kEntered;
}

std::optional<Target> TargetForm::Result() const {
  return spec_.empty() || !ProblemWith(spec_).empty() ? std::nullopt
                                                      : std::optional(ParseTargetSpec(spec_));
}

}  // namespace ghostboard
