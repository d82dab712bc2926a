#pragma once

#include "app/ui/widgets/layout.h"
#include "app/ui/widgets/ui.h"
#include "core/verify/verification.h"

namespace ghostboard {

/// The page of a check on the specimen: the verdict, both views with each match coloured by its
/// epipolar error, the figures and the histograms.
class CheckView {
 public:
  /// `rig` is that of those two cameras, and `orientations` are the whole rig's.
  CheckView(const Rig& rig, CameraPair cameras, const PerCamera<Orientation>& orientations)
      : cameras_(cameras),
        feeds_{.images = ImageSizes(rig),
               .orientations = {orientations[cameras[0]], orientations[cameras[1]]}} {}

  void Show(const PerCamera<Preview>& previews);

  /// Without a verification, `waiting` says why there is none. `hint` says what can be done next.
  void Draw(Ui& ui, const Verification* verification, const std::string& waiting,
            const std::string& hint);

 private:
  CameraPair cameras_;
  FeedList feeds_;
  Stereo<FeedRenderer> images_;
  bool has_images_ = false;
};

}  // namespace ghostboard
