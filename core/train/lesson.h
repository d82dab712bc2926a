#pragma once

#include <array>
#include <string_view>

#include "core/guide/pipeline.h"
#include "core/sim/rig_presets.h"

namespace ghostboard {

enum class Lesson { kPosition, kDistance, kTilt, kHoldStill, kCalibration, kUnguided };

struct LessonPlan {
  Lesson lesson;
  std::string_view name;  ///< As it stands in files.
  std::string_view title;
  std::string_view task;
  int pairs = 0;     ///< The first of them only shows the program where the target is.
  double par_s = 0;  ///< A practised operator's time. Four times as long fails.

  [[nodiscard]] double LimitS() const { return 4 * par_s; }
};

inline constexpr std::array<LessonPlan, 6> kLessons = {{
    {Lesson::kPosition, "position", "Position",
     "Slide the target onto three ghosts. Do what the large line says.", 4, 20},
    {Lesson::kDistance, "distance", "Distance",
     "Match three ghosts in size, by moving closer to the cameras or away.", 4, 20},
    {Lesson::kTilt, "tilt", "Tilt",
     "Tilt and turn the target to match three ghosts. Tilt is what teaches the cameras most.", 4,
     25},
    {Lesson::kHoldStill, "hold-still", "Holding still",
     "On each ghost, keep the target still until the ring has filled. Here it fills slowly.", 4,
     25},
    {Lesson::kCalibration, "calibration", "A whole calibration",
     "Follow the ghosts to a calibration of eight pairs.", kPlannedPairs, 100},
    {Lesson::kUnguided, "unguided", "On your own",
     "Capture eight pairs with no ghost, and see how they compare with your guided ones.",
     kPlannedPairs, 100},
}};

inline const LessonPlan& PlanOf(Lesson lesson) { return kLessons[static_cast<int>(lesson)]; }

/// Whether it makes a whole calibration, which is marked by its error, and not a drill of one
/// motion.
inline bool IsCalibration(Lesson lesson) {
  return lesson == Lesson::kCalibration || lesson == Lesson::kUnguided;
}

/// The virtual rig that trainees practise on. It is small, so that it answers quickly.
RigPreset TrainingRig();

/// The ordinary pipeline, with the lesson's ghosts in place of planned ones. They are placed by
/// what the pairs show, so real cameras do as well as virtual ones.
PipelineOptions LessonPipeline(Lesson lesson, GuideOptions guide);

}  // namespace ghostboard
