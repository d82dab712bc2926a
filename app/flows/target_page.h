#pragma once

#include "app/flows/target_form.h"
#include "core/detect/detector.h"
#include "core/io/image_set.h"

namespace ghostboard {

/// Asks which target some stored pairs show, having looked at a few. There need be none.
class TargetPage {
 public:
  TargetPage(Shell& shell, const ImageSet& set, const std::optional<Target>& last);

  /// Empty if the user backs out. `verb` is on the button that leads on.
  std::optional<Target> Ask(const std::string& line, const std::string& verb);

  struct Sample {
    cv::Mat image;
    Detection detection;
  };

 private:
  Shell& shell_;
  Sample sample_;
  TargetForm form_;
};

}  // namespace ghostboard
