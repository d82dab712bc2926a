#include <gio/gio.h>
#include <opencv2/imgproc.hpp>
#include <xcb/xcb.h>

#include <cstdlib>
#include <optional>
#include <span>

#include "core/capture/desktop.h"
#include "core/capture/linux/aravis.h"

namespace ghostboard {
namespace {

struct FreeReply {
  template <typename Value>
  void operator()(Value* reply) const {
    std::free(reply);
  }
};

/// It is null if the request failed, as one does for a window that has just closed.
template <typename Value>
std::unique_ptr<Value, FreeReply> XcbReply(Value* reply) {
  return std::unique_ptr<Value, FreeReply>(reply);
}

/// A Wayland desktop does not go by X11's idle time, but grants this until the connection ends.
Owned<GDBusConnection> InhibitIdling() {
  constexpr int kPatienceMs = 500;
  const char* address = std::getenv("DBUS_SESSION_BUS_ADDRESS");
  if (address == nullptr) return nullptr;
  Owned<GDBusConnection> bus(g_dbus_connection_new_for_address_sync(
      address,
      static_cast<GDBusConnectionFlags>(G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT |
                                        G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION),
      nullptr, nullptr, nullptr));
  if (!bus) return nullptr;
  g_dbus_connection_call(bus.get(), "org.freedesktop.ScreenSaver", "/org/freedesktop/ScreenSaver",
                         "org.freedesktop.ScreenSaver", "Inhibit",
                         g_variant_new("(ss)", "Ghostboard", "Guiding a calibration"), nullptr,
                         G_DBUS_CALL_FLAGS_NO_AUTO_START, kPatienceMs, nullptr, nullptr, nullptr);
  return bus;
}

class X11Desktop final : public Desktop {
 public:
  X11Desktop() {
    int number = 0;
    server_.reset(xcb_connect(nullptr, &number));
    if (xcb_connection_has_error(server_.get()) != 0)
      throw InputError("There is no X11 display.", "Run this on a desktop.");
    xcb_screen_iterator_t screens = xcb_setup_roots_iterator(xcb_get_setup(server_.get()));
    for (; number > 0; --number) xcb_screen_next(&screens);
    root_ = screens.data->root;
  }
  ~X11Desktop() override {
    if (bus_ && *bus_) g_dbus_connection_close_sync(bus_->get(), nullptr, nullptr);
  }

  [[nodiscard]] cv::Rect Bounds() override {
    return FrameOf(xcb_get_geometry(server_.get(), root_));
  }

  cv::Mat Grab(const cv::Rect& box) override {
    if (box.empty() || (box & Bounds()) != box) return {};
    const auto image = XcbReply(xcb_get_image_reply(
        server_.get(),
        xcb_get_image(server_.get(), XCB_IMAGE_FORMAT_Z_PIXMAP, root_,
                      static_cast<std::int16_t>(box.x), static_cast<std::int16_t>(box.y),
                      static_cast<std::uint16_t>(box.width), static_cast<std::uint16_t>(box.height),
                      ~0U),
        nullptr));
    if (!image || (image->depth != 24 && image->depth != 32) ||
        xcb_get_image_data_length(image.get()) != 4 * box.area())
      return {};
    cv::Mat bgr;
    cv::cvtColor(cv::Mat(box.size(), CV_8UC4, xcb_get_image_data(image.get())), bgr,
                 cv::COLOR_BGRA2BGR);
    return bgr;
  }

  std::vector<DesktopWindow> Windows() override {
    xcb_connection_t* server = server_.get();
    const auto tree =
        XcbReply(xcb_query_tree_reply(server, xcb_query_tree(server, root_), nullptr));
    if (!tree) return {};
    const std::span<const xcb_window_t> children(xcb_query_tree_children(tree.get()),
                                                 tree->children_len);
    // All are asked for before any answer is awaited.
    std::vector<std::pair<xcb_get_window_attributes_cookie_t, xcb_get_geometry_cookie_t>> asked;
    asked.reserve(children.size());
    for (const xcb_window_t child : children)
      asked.emplace_back(xcb_get_window_attributes(server, child), xcb_get_geometry(server, child));
    std::vector<DesktopWindow> windows;
    for (std::size_t i = children.size(); i-- > 0;) {
      const auto about = XcbReply(xcb_get_window_attributes_reply(server, asked[i].first, nullptr));
      const cv::Rect frame = FrameOf(asked[i].second);
      if (about && about->map_state == XCB_MAP_STATE_VIEWABLE &&
          about->_class == XCB_WINDOW_CLASS_INPUT_OUTPUT)
        windows.push_back({children[i], frame});
    }
    return windows;
  }

  void KeepAwake() override {
    if (!bus_) bus_ = InhibitIdling();
    xcb_force_screen_saver(server_.get(), XCB_SCREEN_SAVER_RESET);
    xcb_flush(server_.get());
  }

 private:
  cv::Rect FrameOf(xcb_get_geometry_cookie_t asked) {
    const auto frame = XcbReply(xcb_get_geometry_reply(server_.get(), asked, nullptr));
    return frame ? cv::Rect(frame->x, frame->y, frame->width, frame->height) : cv::Rect();
  }

  std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> server_{nullptr, xcb_disconnect};
  xcb_window_t root_ = 0;
  std::optional<Owned<GDBusConnection>> bus_;
};

}  // namespace

std::unique_ptr<Desktop> ConnectToDesktop() { return std::make_unique<X11Desktop>(); }

}  // namespace ghostboard
