#pragma once

#include <mutex>

#include "core/capture/webcam_driver.h"

namespace ghostboard {

/// A webcam for as long as we have it, through all its connections. It makes every change of a
/// control, and puts those and the format back when it ends.
class WebcamLoan {
 public:
  WebcamLoan(WebcamAddress address, CameraSettings settings)
      : address_(std::move(address)), settings_(std::move(settings)) {}
  WebcamLoan(const WebcamLoan&) = delete;
  WebcamLoan& operator=(const WebcamLoan&) = delete;
  ~WebcamLoan();

  [[nodiscard]] const std::string& Name() const { return address_.name; }
  [[nodiscard]] const WebcamAddress& Address() const { return address_; }
  [[nodiscard]] const CameraSettings& Settings() const { return settings_; }

  /// At the start of each connection. A camera that lost its power gets our changes again. Throws
  /// InputError if it is another camera.
  void Take(WebcamDriver& driver);
  /// Returns whether the camera took it.
  bool Set(WebcamDriver& driver, WebcamControl control, double value);

 private:
  struct Change {
    WebcamControl control{};
    double found = 0;
    std::string found_in_words;
    double ours = 0;
  };

  [[nodiscard]] bool RestoreFormat(WebcamDriver& driver) const;

  const WebcamAddress address_;
  const CameraSettings settings_;
  std::mutex mutex_;
  std::optional<std::string> id_;
  std::optional<WebcamFormat> format_;
  std::vector<Change> changes_;  ///< In the order in which they were first made.
};

}  // namespace ghostboard
