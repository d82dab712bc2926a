#pragma once

#include "app/flows/target_form.h"
#include "core/observe/target_in_images.h"

namespace ghostboard {

/// Asks which target some stored pairs show, having looked at a few. There need be none.
class TargetPage {
 public:
  TargetPage(Shell& shell, const ImageSet& set, const std::optional<Target>& last);

  /// Empty if the user backs out. `verb` is on the button that leads on.
  std::optional<Target> Ask(const std::string& line, const std::string& verb);

 private:
  Shell& shell_;
  RecognisedImage sample_;
  TargetForm form_;
};

}  // namespace ghostboard
