#pragma once

#include <functional>
#include <future>
#include <memory>

#include "app/ui/result/budget_view.h"
#include "app/ui/result/details_panel.h"
#include "app/ui/widgets/image_pane.h"
#include "app/ui/widgets/region_drag.h"
#include "app/ui/window/shell.h"
#include "core/solve/error_map.h"
#include "core/solve/judgement.h"
#include "render/stroke_renderer.h"

namespace ghostboard {

struct ResultInfo {
  std::shared_ptr<const Calibration> calibration;
  std::optional<double> accuracy_um{};
  PerCamera<Orientation> orientations{};
  std::string score{};  ///< A sentence to add, where the truth is known.
  Path saved_as{};      ///< Empty if it is not saved.
  bool busy = false;    ///< A newer result is on its way.
  bool can_capture = false;
  bool can_save = true;
  std::string problem{};  ///< Something that has just gone wrong.
};

enum class ResultAction {
  kDropPair,
  kCaptureMore,
  kSetRegion,
  kCheck,
  kSave,
  kExport,
  kReport,
  kClose
};

/// The verdict, the findings, each pair with its residuals, and the maps.
class ResultScreen {
 public:
  /// `load` gives a pair's images by its name, on another thread. It may throw.
  using Loader = std::function<PerCamera<cv::Mat>(const std::string&)>;
  explicit ResultScreen(Loader load) : load_(std::move(load)) {}

  std::optional<ResultAction> Draw(Ui& ui, const ResultInfo& info);

  [[nodiscard]] const PairResult& SelectedPair() const { return calibration_->pairs[selected_]; }
  /// For kSetRegion. Empty for the whole view.
  [[nodiscard]] const std::optional<Region>& ChosenRegion() const { return chosen_region_; }

 private:
  void Study(const ResultInfo& info);
  void DrawSummary(const Ui& ui, const Box& box, const ResultInfo& info) const;
  void DrawPairList(Ui& ui, const Box& box);
  void DrawPair(const Ui& ui, const Box& box, const PerCamera<Orientation>& orientations);
  /// Returns whether a region was chosen.
  bool DrawMaps(const Ui& ui, const Box& box, const PerCamera<Orientation>& orientations);

  Loader load_;
  std::shared_ptr<const Calibration> calibration_;
  Judgement judgement_;
  RigDimensions rig_;
  BudgetView budget_;
  RegionDrag drag_;
  std::optional<Region> chosen_region_;
  Interval map_range_um_;
  int selected_ = 0;
  DetailsPanel details_;
  bool details_open_ = false;
  std::string shown_pair_;
  std::string loading_pair_;
  bool images_missing_ = false;
  PerCamera<FeedRenderer> images_;
  PerCamera<FeedRenderer> maps_;
  StrokeRenderer strokes_;
  std::future<PerCamera<Preview>> loading_;
};

}  // namespace ghostboard
