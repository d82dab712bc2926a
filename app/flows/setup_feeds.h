#pragma once

#include <map>
#include <memory>

#include "app/ui/widgets/image_pane.h"
#include "app/ui/widgets/ui.h"
#include "core/capture/open_source.h"
#include "core/guide/camera_monitor.h"

namespace ghostboard {

/// The live previews of the set-up. Of more than two cameras, two are on the page at a time.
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

  /// The cameras that are on the page.
  [[nodiscard]] std::span<const int> OnPage() const {
    return Sides(count_).subspan(first_, std::min(count_ - first_, 2));
  }
  [[nodiscard]] Box ColumnOf(const Ui& ui, int side, const Box& room) const {
    return room.Cell(side - first_, 0, std::min(count_, 2), 1, ui.Px(24));
  }
  /// In a ButtonRow. It is drawn only if there is another page.
  void DrawPager(Ui& ui);

  // As last drawn.
  [[nodiscard]] const CameraMonitor::Status& StatusOf(int side) const { return shown_[side]; }
  /// On whichever page.
  [[nodiscard]] bool AllWork() const;
  /// Of the one source that holds both views.
  [[nodiscard]] cv::Mat WholeImage() const;
  /// Empty if there is no image.
  [[nodiscard]] cv::Mat Grey(int side) const;

  void SetExposure(int side, double time_ms) { monitors_[side]->SetExposure(time_ms); }

 private:
  /// The settings that a camera has to be opened again for.
  struct OpenedAs {
    std::optional<ImageSize> size{};
    std::optional<double> rate_hz{};
    bool compressed = false;
    bool gige = false;
    std::map<std::string, std::string> triggers{};  ///< By the source's name.

    bool operator==(const OpenedAs&) const = default;
  };

  int count_ = 2;
  int first_ = 0;  ///< On the page.
  PerCamera<std::shared_ptr<CameraMonitor>> monitors_;
  OpenedAs opened_as_;
  PerCamera<bool> had_exposure_{};
  PerCamera<CameraMonitor::Status> shown_;
  PerCamera<Previewer> previewers_;
  PerCamera<FeedRenderer> renderers_;
};

}  // namespace ghostboard
