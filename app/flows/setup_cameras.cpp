#include <fmt/core.h>

#include <algorithm>

#include "app/flows/camera_test.h"
#include "app/flows/real_rig.h"
#include "app/flows/setup.h"
#include "app/ui/widgets/dialogs.h"
#include "core/base/text.h"
#include "core/capture/camera_choice.h"
#include "core/capture/genicam.h"

namespace ghostboard {
namespace {

class CameraPage {
 public:
  enum class Leaving { kBack, kOn, kLookAgain, kLookOnNetwork, kBrowse, kTest };

  CameraPage(SetupFeeds& feeds, Settings& settings)
      : feeds_(feeds), settings_(settings), typed_(settings.source.names) {}

  /// Where nothing is chosen yet, the likeliest cameras are.
  void Offer(std::vector<CameraEntry> cameras) {
    cameras_ = std::move(cameras);
    ForgetGuess();
    if (!Source(kLeft).empty()) return;
    const std::vector<CameraEntry> rig = LikelyRig(cameras_);
    for (int side = 0; side < std::min(Count(rig), settings_.source.count); ++side)
      Choose(side, rig[side].source);
    guessed_ = true;
  }

  /// A guess is not remembered unless the user goes on with it: better cameras may be plugged in.
  void ForgetGuess() {
    if (std::exchange(taken_alone_, false) && settings_.source.count == 1)
      settings_.source.count = 2;
    if (!guessed_) return;
    for (const int side : Sides(kMostCameras)) Choose(side, "");
  }

  /// Until the cameras are looked for again, since the second may only have been forgotten.
  void TakeAlone() {
    settings_.source.count = 1;
    taken_alone_ = true;
  }

  /// What was chosen for other cameras is chosen afresh.
  void Choose(int side, const std::string& source) {
    // It may be another camera under the same name, which would refuse the old exposure.
    settings_.source.exposures_ms[side].reset();
    settings_.source.held[side] = {};
    settings_.source.triggers[side] = {};
    guessed_ = false;
    typed_[side] = Source(side) = source;
    const std::optional<SizeOnOffer> best = BestSize(SizesOfAll());
    CameraSettings& camera = settings_.source.camera;
    camera.size = best ? std::optional(best->size) : std::nullopt;
    camera.rate_hz.reset();
    camera.compressed = false;
  }

  /// Whether a chosen camera is, or may be, one on the network.
  bool NeedsNetwork() {
    return std::ranges::any_of(Sides(settings_.source.count), [&](int side) {
      return IsGenicam(Source(side)) && (EntryOf(side) == nullptr || EntryOf(side)->on_network);
    });
  }

  std::optional<Leaving> Draw(Ui& ui) {
    const int count = settings_.source.count;
    const Box page = ui.Page(
        "1 of 3: Cameras",
        count == 1 ? "The picture should be upright."
        : count == 2
            ? "Both pictures should be upright. Left is the left camera as seen from behind the "
              "rig."
            : "All pictures should be upright. Give neighbouring cameras neighbouring numbers.");
    feeds_.Show(settings_.source);
    leaving_.reset();
    for (const int side : feeds_.OnPage()) {
      const Box column = feeds_.ColumnOf(ui, side, page.Rows(0, page.Height() - ui.Px(70)));
      const float picture = column.Height() - ui.Px(134);
      feeds_.Draw(ui, side, column.Rows(0, picture), settings_.orientations[side], false);
      DrawControls(ui, side, column.Rows(picture + ui.Px(10), column.Height()));
    }
    DrawRigControls(ui, page.Rows(page.Height() - ui.Px(60), page.Height()));
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) leaving_ = Leaving::kBack;
    feeds_.DrawPager(ui);
    if (count == 2 && ui.Button("Swap left and right", Key::kS, !settings_.source.IsSideBySide()))
      SwapSides();
    if (ui.Button("Look for cameras again")) leaving_ = Leaving::kLookAgain;
    if (HasGenicam() && ui.Button("Look on the network (GigE)")) leaving_ = Leaving::kLookOnNetwork;
    if (ui.Button("Test the cameras", Key::kT, !Source(kLeft).empty())) leaving_ = Leaving::kTest;
    if (ui.MainButton("Next", feeds_.AllWork())) leaving_ = Leaving::kOn;
    return leaving_;
  }

  /// The camera that a video was asked for.
  [[nodiscard]] int Browsing() const { return browsing_; }

 private:
  static constexpr const char* kRightHalf = "The right half of the left source";

  std::string& Source(int side) { return settings_.source.names[side]; }

  const CameraEntry* EntryOf(int side) {
    const auto entry = std::ranges::find(cameras_, Source(side), &CameraEntry::source);
    return entry == cameras_.end() ? nullptr : &*entry;
  }
  std::vector<SizeOnOffer> SizesOfAll() {
    std::vector<CameraEntry> chosen;
    for (const int side : Sides(settings_.source.IsSideBySide() ? 1 : settings_.source.count)) {
      if (EntryOf(side) == nullptr) return {};
      chosen.push_back(*EntryOf(side));
    }
    return CommonSizes(chosen);
  }

  std::string ChoiceText(int side) {
    if (const CameraEntry* chosen = EntryOf(side)) return chosen->name;
    if (side == kRight && !Source(kLeft).empty() && settings_.source.IsSideBySide())
      return kRightHalf;
    if (!Source(side).empty()) return "The source below";
    return cameras_.empty() ? "No camera was found" : "Choose a camera";
  }

  void SwapSides() {
    const auto swap = [](auto& each) { std::swap(each[kLeft], each[kRight]); };
    swap(typed_);
    swap(settings_.orientations);
    swap(settings_.source.names);
    swap(settings_.source.held);
    swap(settings_.source.triggers);
    swap(settings_.source.exposures_ms);
  }

  void DrawControls(Ui& ui, int side, const Box& box) {
    const Panel panel(ui, std::to_string(side), box);
    ImGui::SetNextItemWidth(box.Width() - ui.Px(250));
    if (ImGui::BeginCombo("##camera", ChoiceText(side).c_str())) {
      for (int i = 0; i < Count(cameras_); ++i) {
        const CameraEntry& camera = cameras_[i];
        if (ListRow(i, camera.source == Source(side),
                    camera.name + " (" +
                        (camera.problem.empty() ? camera.source : "cannot be opened") + ")",
                    camera.problem.empty() ? palette::kText : palette::kNear))
          Choose(side, camera.source);
      }
      if (side == kRight && settings_.source.count == 2 &&
          ListRow(-1, false, kRightHalf, palette::kText))
        Choose(side, "");
      if (ListRow(-2, false, "A video file...", palette::kText)) {
        leaving_ = Leaving::kBrowse;
        browsing_ = side;
      }
      ImGui::EndCombo();
    }
    ImGui::SameLine();
    Orientation& orientation = settings_.orientations[side];
    // Clockwise on the screen, which a mirror reverses.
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
    DrawCount(ui);
    ImGui::PushItemWidth(ui.Px(560));
    if (const std::vector<SizeOnOffer> sizes = SizesOfAll(); !sizes.empty())
      DrawResolution(sizes);
    else if (std::ranges::all_of(Sides(settings_.source.count), [&](int side) {
               return IsGenicam(settings_.source.NameOf(side));
             }))
      DrawRate();
    ImGui::PopItemWidth();
  }

  void DrawCount(const Ui& ui) {
    int& chosen = settings_.source.count;
    ImGui::SetNextItemWidth(ui.Px(250));
    if (ImGui::BeginCombo("##count", Counted(chosen, "camera").c_str(),
                          ImGuiComboFlags_HeightLarge)) {
      for (int count = 1; count <= kMostCameras; ++count) {
        if (ListRow(count, count == chosen, Counted(count, "camera"), palette::kText))
          chosen = count;
      }
      ImGui::EndCombo();
    }
    ImGui::SameLine();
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
      return trigger.line.empty() ? "Runs freely" : "Triggers others by " + trigger.line;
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
  PerCamera<std::string> typed_;
  std::vector<CameraEntry> cameras_;
  bool guessed_ = false;
  bool taken_alone_ = false;
  int browsing_ = 0;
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
        !ConfirmSideBySide(shell)) {
      page.TakeAlone();
      continue;
    }
    if (leaving == Leaving::kBack || leaving == Leaving::kOn) {
      if (leaving == Leaving::kBack) page.ForgetGuess();
      // The network is not searched again for cameras that are not on it.
      gige &= page.NeedsNetwork();
      return leaving == Leaving::kOn ? Way::kOn : Way::kBack;
    }
    if (leaving == Leaving::kBrowse) {
      if (const std::optional<Path> video =
              ChoosePath(shell, "Choose a video", PathKind::kExistingFile, {}))
        page.Choose(page.Browsing(), video->string());
      continue;
    }
    gige |= leaving == Leaving::kLookOnNetwork;
    std::vector<CameraEntry> cameras;
    Wait(shell, "Looking for cameras", [&] { cameras = ListCameras(gige); });
    page.Offer(std::move(cameras));
  }
}

}  // namespace ghostboard
