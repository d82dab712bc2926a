#pragma once

#include <map>
#include <memory>

#include "app/ui/image_pane.h"
#include "app/ui/ui.h"
#include "core/capture/open_source.h"
#include "core/guide/camera_monitor.h"

namespace ghostboard {

/// The two live previews of the set-up.
class SetupFeeds {
 public:
  /// Opens what is new among the sources, and closes what has gone. A swap reopens nothing.
  /// Webcams that do not fit on their bus are asked for compressed frames.
  void Show(SourceOptions& sources);
  /// Frees the cameras until the next Show.
  void Close() { monitors_ = {}; }

  /// Draws one side's newest image, or what is wrong. Returns where, once there has been an image.
  std::optional<ImagePlace> Draw(const Ui& ui, int side, const Box& room, Orientation orientation,
                                 bool mark_clipped);

  // As last drawn.
  [[nodiscard]] const CameraMonitor::Status& StatusOf(int side) const { return shown_[side]; }
  [[nodiscard]] bool BothWork() const;
  /// Of the one source that holds both views.
  [[nodiscard]] cv::Mat WholeImage() const;
  /// Empty if there is no image.
  [[nodiscard]] cv::Mat Grey(int side) const;

  void SetExposure(int side, double time_ms) { monitors_[side]->SetExposure(time_ms); }

 private:
  Stereo<std::shared_ptr<CameraMonitor>> monitors_;
  /// The settings that a camera has to be opened again for.
  std::tuple<std::optional<ImageSize>, std::optional<double>, bool, bool,
             std::map<std::string, std::string>>
      opened_as_;
  Stereo<bool> had_exposure_{};
  Stereo<CameraMonitor::Status> shown_;
  Stereo<Previewer> previewers_;
  Stereo<FeedRenderer> renderers_;
};

}  // namespace ghostboard
