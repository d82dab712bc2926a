#pragma once

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>
#include <xcb/xcb.h>

#include <thread>

#include "core/base/clock.h"
#include "core/base/sleep.h"
#include "core/image/image_file.h"
#include "core/sim/virtual_rig.h"

namespace ghostboard {

/// A vendor's acquisition program on the X display, and its operator. It shows a virtual rig's two
/// cameras scaled down, with saturated pixels painted red, and saves a pair when a key is pressed.
/// The operator puts Ghostboard's window beside it, and does what the words in that one's title
/// say.
class CameraProgram {
 public:
  /// Roughly round the two views, as a hand would drag them.
  static constexpr const char* kLiveViews = "530x420+6+612,524x430+548+606";

  CameraProgram(const RigPreset& preset, std::uint64_t seed, Path folder)
      : rig_(TrueRig(preset, seed), seed, VirtualRig::Holder::kVirtualOperator, {}),
        folder_(std::move(folder)),
        root_(xcb_setup_roots_iterator(xcb_get_setup(Server())).data->root),
        window_(Open(kFrame)),
        pen_(xcb_generate_id(Server())) {
    xcb_create_gc(Server(), pen_, window_, 0, nullptr);
    Reply(xcb_get_input_focus_reply(Server(), xcb_get_input_focus(Server()), nullptr));
    runner_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
  }

  [[nodiscard]] const TrueRig& Truth() const { return rig_.Truth(); }
  [[nodiscard]] int Saved() const { return saved_; }

  /// Another window, which lasts until it is closed.
  xcb_window_t Open(const cv::Rect& frame) {
    const xcb_window_t window = xcb_generate_id(Server());
    const std::uint32_t events = XCB_EVENT_MASK_KEY_PRESS;
    xcb_create_window(Server(), 0, window, root_, 0, 0, 1, 1, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, 0,
                      XCB_CW_EVENT_MASK, &events);
    Place(window, frame);
    xcb_map_window(Server(), window);
    return window;
  }
  void Close(xcb_window_t window) { xcb_destroy_window(Server(), window); }
  void MoveBy(cv::Point move) { Place(window_, kFrame + move); }

  std::atomic<bool> operator_rests = false;

 private:
  static inline const cv::Rect kFrame{0, 600, 1080, 440};
  static constexpr double kViewWidthPx = 512;

  template <typename Value>
  static std::unique_ptr<Value, decltype(&std::free)> Reply(Value* reply) {
    return {reply, std::free};
  }
  xcb_connection_t* Server() { return server_.get(); }

  void Place(xcb_window_t window, const cv::Rect& frame) {
    const std::array values = {frame.x, frame.y, frame.width, frame.height};
    xcb_configure_window(Server(), window, 0xF, values.data());
  }

  CueKind ReadCue() {
    const auto tree =
        Reply(xcb_query_tree_reply(Server(), xcb_query_tree(Server(), root_), nullptr));
    for (const xcb_window_t window :
         std::span(xcb_query_tree_children(tree.get()), tree->children_len)) {
      const auto name = Reply(xcb_get_property_reply(
          Server(), xcb_get_property(Server(), 0, window, XCB_ATOM_WM_NAME, XCB_ATOM_ANY, 0, 100),
          nullptr));
      if (!name) continue;
      const std::string title(static_cast<const char*>(xcb_get_property_value(name.get())),
                              name->value_len);
      if (!title.starts_with("Ghostboard: ")) continue;
      if (!std::exchange(arranged_, true)) Place(window, {0, 0, 1024, 576});
      for (int kind = 0; kind < static_cast<int>(CueKind::kNone); ++kind) {
        if (title.ends_with(CueWords(static_cast<CueKind>(kind))))
          return static_cast<CueKind>(kind);
      }
    }
    return CueKind::kNone;
  }

  void Draw(const cv::Mat& image, int side) {
    const double scale = kViewWidthPx / image.cols;
    cv::Mat grey;
    cv::resize(image, grey, {}, scale, scale, cv::INTER_AREA);
    cv::Mat shown;
    cv::cvtColor(grey, shown, cv::COLOR_GRAY2BGRA);
    shown.setTo(cv::Scalar(0, 0, 255), grey >= 254);
    xcb_put_image(Server(), XCB_IMAGE_FORMAT_Z_PIXMAP, window_, pen_,
                  static_cast<std::uint16_t>(shown.cols), static_cast<std::uint16_t>(shown.rows),
                  static_cast<std::int16_t>(12 + 544 * side), 16, 0, 24,
                  static_cast<std::uint32_t>(4 * shown.total()), shown.data);
  }

  void PressKey() {
    xcb_key_press_event_t press{};
    press.response_type = XCB_KEY_PRESS;
    xcb_send_event(Server(), 0, window_, XCB_EVENT_MASK_KEY_PRESS,
                   reinterpret_cast<const char*>(&press));
  }

  void Run(const std::stop_token& stop) {
    // The operator needs a moment to press the key, and tries again if nothing comes of it.
    constexpr double kReactionS = 0.3;
    constexpr double kAgainS = 6;
    Snapshot screen;
    double press_at_s = 0;
    for (double next_s = 0; SleepFor(next_s - SteadySeconds(), stop); ++screen.frames_tracked) {
      next_s = SteadySeconds() + 1 / Truth().Preset().surroundings.frame_rate;
      screen.guide.cue.kind = ReadCue();
      if (operator_rests) screen.guide.cue.kind = CueKind::kNone;
      rig_.Watch(screen);
      const std::optional<FramePair> frames = rig_.Next(stop);
      if (!frames) return;
      for (const int side : kSides) Draw(frames->images[side], side);
      // Before the first pair, they let the views be seen for a while.
      if (screen.guide.cue.kind != CueKind::kSaveNow)
        press_at_s = frames->time_s + (saved_ == 0 ? 2 : kReactionS);
      if (frames->time_s >= press_at_s) {
        PressKey();
        press_at_s = frames->time_s + kAgainS;
      }
      xcb_flush(Server());
      while (const auto event = Reply(xcb_poll_for_event(Server()))) {
        if ((event->response_type & 0x7FU) != XCB_KEY_PRESS) continue;
        for (const int side : kSides)
          WriteLosslessImage(folder_ / fmt::format("Cal-{:04}_{}.tif", saved_.load(), side),
                             frames->images[side]);
        ++saved_;
      }
    }
  }

  VirtualRig rig_;
  Path folder_;
  std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> server_{
      xcb_connect(nullptr, nullptr), xcb_disconnect};
  xcb_window_t root_;
  xcb_window_t window_;
  xcb_gcontext_t pen_;
  bool arranged_ = false;
  std::atomic<int> saved_ = 0;
  std::jthread runner_;
};

}  // namespace ghostboard
