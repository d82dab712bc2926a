#include <fmt/core.h>

#include <future>

#include "app/flows/setup.h"
#include "app/flows/target_form.h"
#include "app/ui/widgets/dialogs.h"
#include "app/ui/window/is_ready.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/detect/recognition.h"
#include "core/exchange/import.h"

namespace ghostboard {
namespace {

class RunPage {
 public:
  enum class Leaving { kBack, kOn, kBrowseIntrinsics, kBrowseFolder };

  RunPage(SetupFeeds& feeds, Settings& settings)
      : feeds_(feeds), settings_(settings), form_(settings.target) {
    if (const std::optional<Interval>& volume = settings.volume_depth_mm)
      volume_ = fmt::format("{:g}:{:g}", volume->min, volume->max);
    if (settings.accuracy_um) accuracy_ = fmt::format("{:g}", *settings.accuracy_um);
    if (const std::optional<Clearance>& room = settings.clearance)
      room_ = fmt::format("{:g}:{:g}", room->before_mm, room->behind_mm);
    if (settings.max_tilt_deg) tilt_ = fmt::format("{:g}", *settings.max_tilt_deg);
  }

  std::optional<Leaving> Draw(Ui& ui) {
    const Box page = ui.Page("3 of 3: Target", "Hold the whole target in front of " +
                                                   EnoughCamerasText(settings_.source.count) + ".");
    leaving_.reset();
    const Box lower = page.Rows(page.Height() - ui.Px(520), page.Height());
    DrawFeeds(ui, page.Rows(0, page.Height() - lower.Height() - ui.Px(14)));
    bool entered = false;
    {
      const Panel panel(ui, "target", lower.Cell(0, 0, 2, 1, ui.Px(24)), Panel::Look::kFilled);
      entered = form_.Draw(ui, "Looking for a target...");
    }
    DrawOptions(ui, lower.Cell(1, 0, 2, 1, ui.Px(24)));
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) leaving_ = Leaving::kBack;
    feeds_.DrawPager(ui);
    const bool ready = form_.Result().has_value();
    if (ui.MainButton("Start", ready) || (entered && ready)) leaving_ = Leaving::kOn;
    return leaving_;
  }

  /// Throws InputError if something that was typed is wrong.
  void Accept() {
    settings_.volume_depth_mm =
        Trim(volume_).empty() ? std::nullopt : std::optional(ParseDepthRange(volume_));
    const std::optional<double> plain_um = ParseNumber(Trim(accuracy_));
    if (plain_um && *plain_um <= 0)
      throw InputError("The accuracy has to be above 0.", "Give it in µm, or leave it empty.");
    settings_.accuracy_um =
        plain_um || Trim(accuracy_).empty() ? plain_um : 1000 * ParseLengthMm(accuracy_);
    settings_.clearance = Trim(room_).empty() ? std::nullopt : std::optional(ParseClearance(room_));
    settings_.max_tilt_deg =
        Trim(tilt_).empty() ? std::nullopt : std::optional(ParseMaxTilt(tilt_));
    settings_.target = form_.Result();
  }

 private:
  void DrawFeeds(const Ui& ui, const Box& box) {
    for (const int side : feeds_.OnPage()) {
      const std::optional<ImagePlace> place =
          feeds_.Draw(ui, side, feeds_.ColumnOf(ui, side, box), settings_.orientations[side], true);
      if (place) DrawFoundPoints(ui.theme, *place, seen_[side].view);
    }
    if (IsReady(search_)) {
      const PerCamera<Detection> before = std::exchange(seen_, search_.get());
      // A board that runs off an image looks smaller there, so both have to agree, and for a while.
      constexpr double kSureAfterS = 0.5;
      const int first = feeds_.OnPage().front();
      const auto agrees = [&](const Detection& other) {
        return !other.view.empty() && SameDesign(other.seen, seen_[first].seen);
      };
      if (seen_[first].view.empty() || !agrees(seen_[feeds_.OnPage().back()]) ||
          !agrees(before[first]))
        agreed_since_s_ = ImGui::GetTime();
      else if (ImGui::GetTime() - agreed_since_s_ > kSureAfterS)
        form_.Recognise(seen_[first].seen);
    }
    if (search_.valid()) return;
    PerCamera<cv::Mat> images;
    for (const int side : feeds_.OnPage()) images[side] = feeds_.Grey(side);
    search_ = std::async(std::launch::async, [images] {
      PerCamera<Detection> seen;
      for (const int side : Members(CamerasWith(images)))
        seen[side] = RecogniseTarget(images[side]);
      return seen;
    });
  }

  void DrawOptions(Ui& ui, const Box& box) {
    const Panel panel(ui, "options", box, Panel::Look::kFilled);
    const auto label = [&](const char* text) {
      ImGui::AlignTextToFramePadding();
      Paragraph(ui.theme.body, palette::kMuted, text);
      ImGui::SameLine(ui.Px(290));
    };
    const auto path_field = [&](const char* name, Path& path, const char* hint, Leaving browse) {
      label(name);
      std::string text = path.string();
      if (TextField(name, text, -ui.Px(120), hint) != Typing::kNone) path = text;
      ImGui::SameLine();
      ImGui::PushID(name);
      if (ui.Button("Browse")) leaving_ = browse;
      ImGui::PopID();
      ImGui::NewLine();
    };
    Paragraph(ui.theme.body, palette::kText, "All of these can stay as they are");
    label("Accuracy in µm");
    TextField("accuracy", accuracy_, -1,
              fmt::format("As good as about ten {}s give", PairNoun(settings_.source.count)));
    label("Specimen depths");
    TextField("volume", volume_, -1, "In mm from the cameras, as in 950:1050");
    label("Free room");
    TextField("room", room_, -ui.Px(170), "mm before:behind, as in 80:15");
    ImGui::SameLine();
    if (ui.Choice("Sweep it out", settings_.sweep)) settings_.sweep = !settings_.sweep;
    ImGui::NewLine();
    label("Largest tilt");
    TextField("tilt", tilt_, -ui.Px(170), "45 degrees");
    ImGui::SameLine();
    if (ui.Choice("With sound", settings_.sound)) settings_.sound = !settings_.sound;
    ImGui::NewLine();
    path_field("Known intrinsics", settings_.intrinsics, "None: estimate them",
               Leaving::kBrowseIntrinsics);
    path_field("Save in", settings_.calibrations_folder, "", Leaving::kBrowseFolder);
    label("Show");
    ImGui::SetNextItemWidth(-1);
    const auto words = [](const std::string& monitor) {
      return monitor.empty() ? "In this window" : "Fullscreen on " + monitor;
    };
    if (!ImGui::BeginCombo("##monitor", words(settings_.monitor).c_str())) return;
    std::vector<std::string> monitors = Window::MonitorNames();
    monitors.insert(monitors.begin(), "");
    for (int i = 0; i < Count(monitors); ++i) {
      if (ListRow(i, monitors[i] == settings_.monitor, words(monitors[i]), palette::kText))
        settings_.monitor = monitors[i];
    }
    ImGui::EndCombo();
  }

  SetupFeeds& feeds_;
  Settings& settings_;
  TargetForm form_;
  std::string volume_;
  std::string accuracy_;
  std::string room_;
  std::string tilt_;
  PerCamera<Detection> seen_;
  double agreed_since_s_ = 0;
  std::future<PerCamera<Detection>> search_;
  std::optional<Leaving> leaving_;
};

/// Tells how another program's file was read. Returns whether to go on. Throws InputError.
bool AcceptIntrinsics(Shell& shell, const Path& path) {
  if (path.empty()) return true;
  std::string text;
  for (const Finding& finding : ImportIntrinsics(path).findings)
    text += (text.empty() ? "" : "\n\n") + finding.message;
  return text.empty() || Confirm(shell, "The known intrinsics", text, "Start", "Go back");
}

}  // namespace

Way DescribeRun(Shell& shell, SetupFeeds& feeds, Settings& settings) {
  using Leaving = RunPage::Leaving;
  RunPage page(feeds, settings);
  while (true) {
    switch (shell.Ask<Leaving>([&](Ui& ui) { return page.Draw(ui); }).value_or(Leaving::kBack)) {
      case Leaving::kBack:
        return Way::kBack;
      case Leaving::kOn: {
        bool accepted = false;
        Attempt(shell, "That cannot be used", [&] {
          page.Accept();
          accepted = AcceptIntrinsics(shell, settings.intrinsics);
        });
        if (accepted) return Way::kOn;
        break;
      }
      case Leaving::kBrowseIntrinsics:
        settings.intrinsics = ChoosePath(shell, "Choose a calibration of these cameras",
                                         PathKind::kExistingFile, settings.intrinsics)
                                  .value_or(settings.intrinsics);
        break;
      case Leaving::kBrowseFolder:
        settings.calibrations_folder =
            ChoosePath(shell, "Where calibrations go", PathKind::kOutputFolder,
                       settings.calibrations_folder)
                .value_or(settings.calibrations_folder);
        break;
    }
  }
}

}  // namespace ghostboard
