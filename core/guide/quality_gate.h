#pragma once

#include <optional>
#include <string>

#include "core/detect/view_quality.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// What the tracker made of a pair of frames.
struct Sighting {
  double time_s = 0;
  Stereo<Detection> detections;
  Stereo<ViewQuality> quality{};
  double skew_s = 0;  ///< Between the two exposures.
  bool camera_at_fault = false;
};

/// Why a pair of frames should not be captured.
enum class Flaw { kNone, kSaturated, kBlurred, kMoving, kSkewed };

struct Verdict {
  Flaw flaw = Flaw::kNone;
  int side = kLeft;  ///< Of a saturated or blurred view.
  double skew_s = 0;
  /// By how much the target's motion may make the two views disagree, allowing for timestamps that
  /// are a twentieth of a frame off.
  double slip_px = 0;
  double cost = 0;  ///< Lower for a sharper and stiller pair.

  /// Holding still is no cure for it.
  [[nodiscard]] bool SpoilsImage() const {
    return flaw == Flaw::kSaturated || flaw == Flaw::kBlurred;
  }
};

/// "the left image is blurred", and what to do about it as a sentence.
std::string FlawText(const Verdict& verdict);
std::string FlawRemedy(const Verdict& verdict);

/// Judges each pair of frames by itself and by the one before it.
class QualityGate {
 public:
  explicit QualityGate(const Stereo<ImageSize>& sizes) : sizes_(sizes) {}

  /// Blur is judged against that of the pairs so far.
  void Expect(const std::vector<ObservedPair>& pairs);

  Verdict Judge(const Sighting& sighting);

 private:
  Stereo<ImageSize> sizes_;
  Stereo<double> usual_blur_px_{};
  std::optional<Sighting> last_;
};

}  // namespace ghostboard
