#pragma once

#include <linux/videodev2.h>

#include <mutex>

#include "core/capture/v4l2_node.h"

namespace ghostboard {

/// A webcam for as long as we have it, through all its connections. It makes every change of a
/// control, and puts those and the format back when it ends.
class V4l2Loan {
 public:
  V4l2Loan(std::string name, std::string path, CameraSettings settings)
      : name_(std::move(name)), path_(std::move(path)), settings_(std::move(settings)) {}
  V4l2Loan(const V4l2Loan&) = delete;
  V4l2Loan& operator=(const V4l2Loan&) = delete;
  ~V4l2Loan();

  [[nodiscard]] const std::string& Name() const { return name_; }
  [[nodiscard]] const std::string& Path() const { return path_; }
  [[nodiscard]] const CameraSettings& Settings() const { return settings_; }

  /// At the start of each connection. A camera that lost its power gets our changes again. Throws
  /// InputError if it is another camera.
  void Take(const V4l2Node& node);
  /// Returns whether the camera took it.
  bool Set(const V4l2Node& node, std::uint32_t control, int value);

 private:
  struct Change {
    std::uint32_t control = 0;
    std::string name;
    int found = 0;
    int ours = 0;
  };

  [[nodiscard]] bool RestoreFormat(const V4l2Node& node) const;

  const std::string name_;
  const std::string path_;
  const CameraSettings settings_;
  std::mutex mutex_;
  std::optional<std::string> id_;
  std::optional<v4l2_format> format_;
  v4l2_streamparm timing_{};
  std::vector<Change> changes_;  ///< In the order in which they were first made.
};

}  // namespace ghostboard
