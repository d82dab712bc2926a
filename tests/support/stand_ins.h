#pragma once

#include "tests/stand_ins/shared_state.h"
#include "tests/support/process.h"

namespace ghostboard {

/// A computer with only stand-in cameras, on which the real program can be run.
class StandIns {
 public:
  /// All webcams are on one USB controller. They see the left scene and the right in turn.
  explicit StandIns(const std::vector<stand_in::Model>& webcams);
  /// Two GenICam cameras of 2048x2048 pixels, set to 640x480, with an automatic exposure and gain.
  void PlugInIndustrial();

  void Show(const Stereo<cv::Mat>& scenes);
  [[nodiscard]] std::vector<std::string> Command(const std::vector<std::string>& arguments) const;
  /// `cameras --test`, briefly.
  Outcome Test(std::vector<std::string> arguments);

  /// From now on, the cameras' settings are compared with the present ones.
  void Mark() { marked_ = Settings(); }
  [[nodiscard]] bool AreAsMarked() const { return marked_ == Settings(); }

  [[nodiscard]] stand_in::Webcam& WebcamAt(int index) const { return state_.webcams.at(index); }
  [[nodiscard]] stand_in::Industrial& IndustrialAt(int index) const {
    return state_.industrial.at(index);
  }

 private:
  using AllSettings =
      std::pair<std::vector<stand_in::WebcamSettings>, std::vector<stand_in::Registers>>;
  [[nodiscard]] AllSettings Settings() const;

  Scratch folder_;
  stand_in::State& state_;
  AllSettings marked_;
};

}  // namespace ghostboard
