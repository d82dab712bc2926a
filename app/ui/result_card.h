#pragma once

#include <optional>
#include <string>

#include "app/ui/controls.h"
#include "app/ui/screen_options.h"

namespace ghostboard {

/// A calibration's figures as text, worked out once and drawn many times.
struct ResultText {
  ResultText(std::shared_ptr<const Calibration> result, const ScreenOptions& options);

  std::shared_ptr<const Calibration> calibration;
  RigDimensions rig;
  std::string score;
};

/// The verdict, the main figures, the findings and where the result is. Returns a clicked button.
std::optional<Action> DrawResultCard(const Theme& theme, const Box& stage, const ResultText& result,
                                     const GuideOptions& options,
                                     const std::optional<Path>& saved_as);

/// The expert's figures, at the side of the feeds. `result` is null before there is one.
void DrawDetails(const Theme& theme, const Box& stage, const ResultText* result);

}  // namespace ghostboard
