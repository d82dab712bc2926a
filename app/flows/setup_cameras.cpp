#include <algorithm>

#include "app/flows/setup.h"
#include "app/ui/dialogs.h"

namespace ghostboard {
namespace {

bool IsGenicam(const std::string& source) { return source.starts_with("genicam:"); }

class CameraPage {
 public:
  enum class Leaving { kBack, kOn, kLookAgain, kLookOnNetwork, kBrowseLeft, kBrowseRight };

  CameraPage(SetupFeeds& feeds, Settings& settings)
      : feeds_(feeds), settings_(settings), typed_{Source(kLeft), Source(kRight)} {}

  /// Where nothing is chosen yet, the first cameras are.
  void Offer(std::vector<CameraEntry> cameras) {
    cameras_ = std::move(cameras);
    if (!Source(kLeft).empty()) return;
    for (int side = 0; side < std::min(Count(cameras_), 2); ++side)
      Choose(side, cameras_[side].source);
  }

  void Choose(int side, const std::string& source) {
    if (Source(side) != source) settings_.source.exposures_ms[side].reset();
    typed_[side] = Source(side) = source;
    if (!HasTrigger()) settings_.source.camera.trigger = {};
  }

  std::optional<Leaving> Draw(Ui& ui) {
    const Box page = ui.Page(
        "1 of 3: Cameras",
        "Both pictures should be upright. Left is the left camera as seen from behind the rig.");
    feeds_.Show(settings_.source);
    leaving_.reset();
    for (const int side : kSides) {
      const Box column = page.Rows(0, page.Height() - ui.Px(70)).Cell(side, 0, 2, 1, ui.Px(24));
      const float picture = column.Height() - ui.Px(134);
      feeds_.Draw(ui, side, column.Rows(0, picture), settings_.orientations[side], false);
      DrawControls(ui, side, column.Rows(picture + ui.Px(10), column.Height()));
    }
    DrawRigControls(ui, page.Rows(page.Height() - ui.Px(60), page.Height()));
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) leaving_ = Leaving::kBack;
    if (ui.Button("Swap left and right", Key::kS, !settings_.source.IsSideBySide())) {
      std::swap(Source(kLeft), Source(kRight));
      std::swap(typed_[kLeft], typed_[kRight]);
      std::swap(settings_.orientations[kLeft], settings_.orientations[kRight]);
      std::swap(settings_.source.exposures_ms[kLeft], settings_.source.exposures_ms[kRight]);
    }
    if (ui.Button("Look for cameras again")) leaving_ = Leaving::kLookAgain;
    if (ui.Button("Look on the network (GigE)")) leaving_ = Leaving::kLookOnNetwork;
    if (ui.MainButton("Next", feeds_.BothWork())) leaving_ = Leaving::kOn;
    return leaving_;
  }

 private:
  std::string& Source(int side) {
    return side == kLeft ? settings_.source.left : settings_.source.right;
  }
  bool HasTrigger() {
    return IsGenicam(Source(kLeft)) &&
           (settings_.source.IsSideBySide() || IsGenicam(Source(kRight)));
  }

  void DrawControls(Ui& ui, int side, const Box& box) {
    const Panel panel(ui, std::string(SideName(side)), box);
    const auto chosen = std::ranges::find(cameras_, Source(side), &CameraEntry::source);
    const char* none = cameras_.empty() ? "No camera was found" : "Choose a camera";
    ImGui::SetNextItemWidth(box.Width() - ui.Px(250));
    if (ImGui::BeginCombo("##camera", chosen != cameras_.end() ? chosen->name.c_str()
                                      : side == kRight && !Source(kLeft).empty() &&
                                              settings_.source.IsSideBySide()
                                          ? "The right half of the left source"
                                      : Source(side).empty() ? none
                                                             : "The source below")) {
      for (int i = 0; i < Count(cameras_); ++i) {
        const CameraEntry& camera = cameras_[i];
        if (ListRow(i, camera.source == Source(side), camera.name + " (" + camera.source + ")",
                    palette::kText))
          Choose(side, camera.source);
      }
      if (side == kRight && ListRow(-1, false, "The right half of the left source", palette::kText))
        Choose(side, "");
      if (ListRow(-2, false, "A video file...", palette::kText))
        leaving_ = side == kLeft ? Leaving::kBrowseLeft : Leaving::kBrowseRight;
      ImGui::EndCombo();
    }
    ImGui::SameLine();
    Orientation& orientation = settings_.orientations[side];
    if (ui.Button("Rotate"))
      orientation.quarter_turns = (orientation.quarter_turns + (orientation.mirrored ? 3 : 1)) % 4;
    if (ui.Choice("Mirror", orientation.mirrored)) orientation.mirrored = !orientation.mirrored;
    ImGui::NewLine();
    TextField("source", typed_[side], -1, "Or type a video's path or a GStreamer pipeline");
    if (ImGui::IsItemDeactivated()) Choose(side, typed_[side]);
  }

  void DrawRigControls(Ui& ui, const Box& box) {
    const Panel panel(ui, "rig", box);
    if (ui.Choice("I stand behind the cameras", !settings_.facing)) settings_.facing = false;
    if (ui.Choice("I face the cameras", settings_.facing)) settings_.facing = true;
    if (!HasTrigger()) return;
    Trigger& trigger = settings_.source.camera.trigger;
    ImGui::SameLine(box.Width() / 2 + ui.Px(15));
    ImGui::SetNextItemWidth(ui.Px(420));
    if (!ImGui::BeginCombo("##trigger", ("Trigger: " + TriggerName(trigger)).c_str())) return;
    int index = 0;
    for (const char* name : {"free", "software", "Line0", "Line1", "Line2", "Line3"}) {
      if (ListRow(index++, TriggerName(trigger) == name, name, palette::kText))
        trigger = ParseTrigger(name);
    }
    ImGui::EndCombo();
  }

  SetupFeeds& feeds_;
  Settings& settings_;
  Stereo<std::string> typed_;
  std::vector<CameraEntry> cameras_;
  std::optional<Leaving> leaving_;
};

}  // namespace

Way ChooseCameras(Shell& shell, SetupFeeds& feeds, Settings& settings) {
  using Leaving = CameraPage::Leaving;
  CameraPage page(feeds, settings);
  bool& gige = settings.source.camera.gige;
  for (Leaving leaving = Leaving::kLookAgain;;
       leaving =
           shell.Ask<Leaving>([&](Ui& ui) { return page.Draw(ui); }).value_or(Leaving::kBack)) {
    if (leaving == Leaving::kBack || leaving == Leaving::kOn) {
      // The network is not searched again for cameras that are not on it.
      gige &= IsGenicam(settings.source.left) || IsGenicam(settings.source.right);
      return leaving == Leaving::kOn ? Way::kOn : Way::kBack;
    }
    if (leaving == Leaving::kBrowseLeft || leaving == Leaving::kBrowseRight) {
      if (const std::optional<Path> video =
              ChoosePath(shell, "Choose a video", PathKind::kExistingFile, {}))
        page.Choose(leaving == Leaving::kBrowseLeft ? kLeft : kRight, *video);
      continue;
    }
    gige |= leaving == Leaving::kLookOnNetwork;
    std::vector<CameraEntry> cameras;
    Wait(shell, "Looking for cameras", [&] { cameras = ListCameras(gige); });
    page.Offer(std::move(cameras));
  }
}

}  // namespace ghostboard
