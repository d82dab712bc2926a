#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/guide/cue.h"
#include "core/guide/motion_meter.h"
#include "core/guide/trail.h"
#include "core/solve/calibration.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// Why a pair of frames should not be captured as it is.
enum class Flaw { kNone, kSaturated, kBlurred, kMoving, kSkewed };

struct Verdict {
  Flaw flaw = Flaw::kNone;
  int side = kLeft;   ///< Of a saturated or blurred view.
  double skew_s = 0;  ///< From the first exposure to the last.
  /// By how much the target's motion may make the views disagree, allowing for timestamps that
  /// are a twentieth of a frame off.
  double slip_px = 0;
  /// The cameras may be out of step, so that the pair needs its shift from the Trail.
  bool needs_shift = false;
  /// What motion does to the pair even so, in units of what the calibration does not notice.
  double harm = 0;
  double blur_px = 0;        ///< Of the worst view.
  double clipped_share = 0;  ///< Likewise.

  /// Holding still is no cure for it.
  [[nodiscard]] bool SpoilsImage() const {
    return flaw == Flaw::kSaturated || flaw == Flaw::kBlurred;
  }
};

/// "the left image is blurred", and what to do about it as a sentence.
std::string FlawText(const Verdict& verdict, int camera_count);
std::string FlawRemedy(const Verdict& verdict);

/// The complaint about a flaw that spoils the image.
CueKind CueOfFlaw(Flaw flaw);

/// Beyond this a view is too blurred to capture. `usual_px` is that of the pairs so far, or 0.
double MostBlurPx(double spacing_px, double usual_px);

/// Judges each pair of frames by what would harm the measurement.
class QualityGate {
 public:
  /// Blur is judged against that of the pairs so far.
  void Expect(const std::vector<ObservedPair>& pairs);

  /// Only the views of those cameras count. Slip is judged against the noise of the calibration,
  /// which may be null.
  Verdict Judge(const Sighting& sighting, CameraSet cameras,
                const std::shared_ptr<const Calibration>& calibration);

  [[nodiscard]] const Trail& Recent() const { return trail_; }

 private:
  void JudgeMotion(const Sighting& sighting, CameraSet cameras, Verdict& verdict) const;

  PerCamera<double> usual_blur_px_{};
  std::shared_ptr<const Calibration> calibration_;
  Trail trail_;
  MotionMeter meter_;
};

}  // namespace ghostboard
