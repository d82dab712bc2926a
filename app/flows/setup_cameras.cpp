#include <fmt/core.h>

#include <algorithm>

#include "app/flows/camera_test.h"
#include "app/flows/real_rig.h"
#include "app/flows/setup.h"
#include "app/ui/dialogs.h"
#include "core/capture/camera_choice.h"

namespace ghostboard {
namespace {

class CameraPage {
 public:
  enum class Leaving { kBack, kOn, kLookAgain, kLookOnNetwork, kBrowseLeft, kBrowseRight, kTest };

  CameraPage(SetupFeeds& feeds, Settings& settings)
      : feeds_(feeds), settings_(settings), typed_{Source(kLeft), Source(kRight)} {}

  /// Where nothing is chosen yet, the likeliest cameras are.
  void Offer(std::vector<CameraEntry> cameras) {
    cameras_ = std::move(cameras);
    ForgetGuess();
    if (!Source(kLeft).empty()) return;
    const std::vector<CameraEntry> rig = LikelyRig(cameras_);
    for (int side = 0; side < Count(rig); ++side) Choose(side, rig[side].source);
    guessed_ = true;
  }

  /// A guess is not remembered unless the user goes on with it: better cameras may be plugged in.
  void ForgetGuess() {
    if (!guessed_) return;
    for (const int side : kSides) Choose(side, "");
  }

  /// What was chosen for other cameras is chosen afresh.
  void Choose(int side, const std::string& source) {
    // It may be another camera under the same name, which would refuse the old exposure.
    settings_.source.exposures_ms[side].reset();
    settings_.source.held[side] = {};
    settings_.source.triggers[side] = {};
    guessed_ = false;
    typed_[side] = Source(side) = source;
    const std::optional<SizeOnOffer> best = BestSize(SizesOfBoth());
    CameraSettings& camera = settings_.source.camera;
    camera.size = best ? std::optional(best->size) : std::nullopt;
    camera.rate_hz.reset();
    camera.compressed = false;
  }

  /// Whether a chosen camera is, or may be, one on the network.
  bool NeedsNetwork() {
    return std::ranges::any_of(kSides, [&](int side) {
      return IsGenicam(Source(side)) && (EntryOf(side) == nullptr || EntryOf(side)->on_network);
    });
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
      std::swap(settings_.source.held[kLeft], settings_.source.held[kRight]);
      std::swap(settings_.source.triggers[kLeft], settings_.source.triggers[kRight]);
      std::swap(settings_.source.exposures_ms[kLeft], settings_.source.exposures_ms[kRight]);
    }
    if (ui.Button("Look for cameras again")) leaving_ = Leaving::kLookAgain;
    if (ui.Button("Look on the network (GigE)")) leaving_ = Leaving::kLookOnNetwork;
    if (ui.Button("Test the cameras", Key::kT, !Source(kLeft).empty())) leaving_ = Leaving::kTest;
    if (ui.MainButton("Next", feeds_.BothWork())) leaving_ = Leaving::kOn;
    return leaving_;
  }

 private:
  std::string& Source(int side) {
    return side == kLeft ? settings_.source.left : settings_.source.right;
  }

  const CameraEntry* EntryOf(int side) {
    const auto entry = std::ranges::find(cameras_, Source(side), &CameraEntry::source);
    return entry == cameras_.end() ? nullptr : &*entry;
  }
  std::vector<SizeOnOffer> SizesOfBoth() {
    const CameraEntry* left = EntryOf(kLeft);
    const CameraEntry* right = settings_.source.IsSideBySide() ? left : EntryOf(kRight);
    return left != nullptr && right != nullptr ? CommonSizes(*left, *right)
                                               : std::vector<SizeOnOffer>();
  }

  void DrawControls(Ui& ui, int side, const Box& box) {
    const Panel panel(ui, std::string(SideName(side)), box);
    const CameraEntry* chosen = EntryOf(side);
    const char* none = cameras_.empty() ? "No camera was found" : "Choose a camera";
    ImGui::SetNextItemWidth(box.Width() - ui.Px(250));
    if (ImGui::BeginCombo("##camera", chosen != nullptr ? chosen->name.c_str()
                                      : side == kRight && !Source(kLeft).empty() &&
                                              settings_.source.IsSideBySide()
                                          ? "The right half of the left source"
                                      : Source(side).empty() ? none
                                                             : "The source below")) {
      for (int i = 0; i < Count(cameras_); ++i) {
        const CameraEntry& camera = cameras_[i];
        if (ListRow(i, camera.source == Source(side),
                    camera.name + " (" +
                        (camera.problem.empty() ? camera.source : "cannot be opened") + ")",
                    camera.problem.empty() ? palette::kText : palette::kNear))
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
    const bool has_trigger = IsGenicam(Source(side));
    TextField("source", typed_[side], has_trigger ? -ui.Px(470) : -1,
              "Or type a video's path or a GStreamer pipeline");
    if (ImGui::IsItemDeactivated() && typed_[side] != Source(side)) Choose(side, typed_[side]);
    if (has_trigger) DrawTrigger(settings_.source.triggers[side]);
  }

  void DrawRigControls(Ui& ui, const Box& box) {
    const Panel panel(ui, "rig", box);
    if (ui.Choice("I stand behind the cameras", !settings_.facing)) settings_.facing = false;
    if (ui.Choice("I face the cameras", settings_.facing)) settings_.facing = true;
    ImGui::SameLine(box.Width() / 2 + ui.Px(15));
    ImGui::PushItemWidth(ui.Px(560));
    if (const std::vector<SizeOnOffer> sizes = SizesOfBoth(); !sizes.empty())
      DrawResolution(sizes);
    else if (IsGenicam(Source(kLeft)) &&
             (settings_.source.IsSideBySide() || IsGenicam(Source(kRight))))
      DrawRate();
    ImGui::PopItemWidth();
  }

  void DrawResolution(const std::vector<SizeOnOffer>& sizes) {
    std::optional<ImageSize>& chosen = settings_.source.camera.size;
    const auto words = [](ImageSize size) {
      return fmt::format("{} × {}", size.width, size.height);
    };
    if (!ImGui::BeginCombo("##size", chosen ? ("Size to measure at: " + words(*chosen)).c_str()
                                            : "Choose the size to measure at"))
      return;
    for (int i = 0; i < Count(sizes); ++i) {
      const auto& [size, rate_hz] = sizes[i];
      if (ListRow(i, chosen == size,
                  fmt::format("{}, {:.3g} frames a second", words(size), rate_hz),
                  rate_hz < kLeastGoodRateHz ? palette::kNear : palette::kText))
        chosen = size;
    }
    ImGui::EndCombo();
  }

  void DrawRate() {
    std::optional<double>& chosen = settings_.source.camera.rate_hz;
    const auto words = [](std::optional<double> rate_hz) {
      return rate_hz ? fmt::format("Rate: {:g} frames a second", *rate_hz)
                     : "Rate: as the cameras have it";
    };
    if (!ImGui::BeginCombo("##rate", words(chosen).c_str())) return;
    int index = 0;
    for (const std::optional<double> rate_hz :
         std::to_array<std::optional<double>>({{}, 5, 10, 15, 20, 30})) {
      if (ListRow(index++, chosen == rate_hz, words(rate_hz), palette::kText)) chosen = rate_hz;
    }
    ImGui::EndCombo();
  }

  static void DrawTrigger(Trigger& chosen) {
    const auto words = [](const Trigger& trigger) -> std::string {
      if (trigger.mode == TriggerMode::kHardware) return "Triggered on " + trigger.line;
      if (trigger.mode == TriggerMode::kSoftware) return "Triggered by software";
      if (trigger.mode == TriggerMode::kAsFound) return "Trigger as it is";
      return trigger.line.empty() ? "Runs freely" : "Triggers the other by " + trigger.line;
    };
    ImGui::SameLine();
    ImGui::SetNextItemWidth(-1);
    if (!ImGui::BeginCombo("##trigger", words(chosen).c_str(), ImGuiComboFlags_HeightLarge)) return;
    std::vector<Trigger> triggers = {{}, {TriggerMode::kFreeRunning}, {TriggerMode::kSoftware}};
    for (const TriggerMode mode : {TriggerMode::kHardware, TriggerMode::kFreeRunning}) {
      for (const char* line : {"Line0", "Line1", "Line2", "Line3"})
        triggers.push_back({mode, line});
    }
    for (int i = 0; i < Count(triggers); ++i) {
      if (ListRow(i, triggers[i] == chosen, words(triggers[i]), palette::kText))
        chosen = triggers[i];
    }
    ImGui::EndCombo();
  }

  SetupFeeds& feeds_;
  Settings& settings_;
  Stereo<std::string> typed_;
  std::vector<CameraEntry> cameras_;
  bool guessed_ = false;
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
    if (leaving == Leaving::kTest) {
      feeds.Close();
      TestCameras(shell, settings);
      continue;
    }
    if (leaving == Leaving::kOn && settings.source.IsSideBySide() &&
        !feeds.StatusOf(kLeft).state.id.empty() && !LooksSideBySide(feeds.WholeImage()) &&
        !ConfirmSideBySide(shell))
      continue;
    if (leaving == Leaving::kBack || leaving == Leaving::kOn) {
      if (leaving == Leaving::kBack) page.ForgetGuess();
      // The network is not searched again for cameras that are not on it.
      gige &= page.NeedsNetwork();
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
