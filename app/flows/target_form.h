#pragma once

#include "app/ui/window/shell.h"
#include "core/target/target.h"

namespace ghostboard {

/// Asks for the pitch of a target that was recognised, or else for its whole description.
class TargetForm {
 public:
  /// It starts with the target that was used last.
  explicit TargetForm(const std::optional<Target>& last);

  /// A target with a pitch of 1 mm. It is passed over if the user has typed a description.
  void Recognise(const Target& design);

  /// In the current Panel. Returns whether Enter was pressed in it.
  bool Draw(Ui& ui, const std::string& while_searching);

  /// Empty until all is given and right.
  [[nodiscard]] std::optional<Target> Result() const;

 private:
  void FollowPitch();

  std::optional<Target> design_;
  bool recognised_ = false;
  bool described_by_hand_ = false;
  bool wants_focus_ = false;
  std::string pitch_;
  std::string spec_;
};

}  // namespace ghostboard
