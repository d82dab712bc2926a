#pragma once

#include "app/ui/image_pane.h"
#include "app/ui/ui.h"
#include "core/verify/verification.h"

namespace ghostboard {

/// The page of a check on the specimen: the verdict, both views with each match coloured by its
/// epipolar error, the figures and the histograms.
class CheckView {
 public:
  CheckView(const Rig& rig, const Stereo<Orientation>& orientations)
      : sizes_{rig.cameras[kLeft].size, rig.cameras[kRight].size}, orientations_(orientations) {}

  void Show(const Stereo<Preview>& previews);

  /// Without a verification, `waiting` says why there is none. `hint` says what can be done next.
  void Draw(Ui& ui, const Verification* verification, const std::string& waiting,
            const std::string& hint);

 private:
  Stereo<ImageSize> sizes_;
  Stereo<Orientation> orientations_;
  Stereo<FeedRenderer> images_;
  bool has_images_ = false;
};

}  // namespace ghostboard
