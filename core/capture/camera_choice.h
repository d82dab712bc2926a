#pragma once

#include <opencv2/core/mat.hpp>

#include "core/capture/camera_settings.h"
#include "core/capture/frame_source.h"

// What to choose for a user who has not chosen.

namespace ghostboard {

/// The largest at a good rate, or else the fastest.
std::optional<SizeOnOffer> BestSize(const std::vector<SizeOnOffer>& sizes);

/// Those that all have, each at the slowest one's rate.
std::vector<SizeOnOffer> CommonSizes(const std::vector<CameraEntry>& cameras);

/// "1920x1080 at 30 Hz and 640x480 at 60 Hz".
std::string SizesText(const std::vector<SizeOnOffer>& sizes);

/// The likeliest cameras for a stereo rig: two of one model, one that is wide enough to hold both
/// views, or any two that are alike. Failing all those, the best one alone.
std::vector<CameraEntry> LikelyRig(std::vector<CameraEntry> cameras);

/// Whether one camera's image seems to hold a left and a right view.
bool LooksSideBySide(const cv::Mat& image);
/// The same for the next frames of a source that has been split. True if there are none.
bool SeemsToHoldTwoViews(FrameSource& halves);

}  // namespace ghostboard
