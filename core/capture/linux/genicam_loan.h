#pragma once

#include <atomic>
#include <functional>
#include <mutex>

#include "core/capture/camera_settings.h"
#include "core/capture/linux/genicam_features.h"

namespace ghostboard {

/// A GenICam camera for as long as we have it, through all its connections. It notes how the
/// camera was found, and puts that back when it ends.
class GenicamLoan {
 public:
  GenicamLoan(std::string camera_name, std::function<Owned<ArvCamera>()> open, CameraSettings asked)
      : name(std::move(camera_name)), settings(std::move(asked)), open_(std::move(open)) {}
  GenicamLoan(const GenicamLoan&) = delete;
  GenicamLoan& operator=(const GenicamLoan&) = delete;
  ~GenicamLoan();

  /// Connects afresh, and leaves the camera stopped and as it was first found, even if it has lost
  /// its power since. Throws InputError, also if it is another camera.
  Owned<ArvCamera> Connect();
  /// Notes what would be left changed, should the camera be out of reach at the end.
  void NoteChanges() { changes_ = found_->Differences(camera_.get()); }
  [[nodiscard]] const std::string& Id() const { return *id_; }

  const std::string name;
  /// Guards the camera's features, which Aravis does not, and all that follows.
  std::mutex mutex;
  CameraSettings settings;  ///< With the values at which automatic modes were locked.
  bool locked = false;
  int connections = 0;
  bool gave_up_trigger = false;
  std::atomic<bool> has_streamed = false;

 private:
  void Reopen();

  std::function<Owned<ArvCamera>()> open_;
  Owned<ArvCamera> camera_;
  std::optional<std::string> id_;
  std::optional<FeatureSnapshot> found_;
  std::vector<std::string> changes_;
};

}  // namespace ghostboard
