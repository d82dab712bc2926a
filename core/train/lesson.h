#pragma once

#include <algorithm>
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
  double par_s = 0;  ///< A practised operator's time.

  /// A longer attempt fails.
  [[nodiscard]] double LimitS() const {
    constexpr double kLimitOverPar = 4;
    return kLimitOverPar * par_s;
  }
};

/// Every lesson, in the order in which they are taught.
inline constexpr std::array<LessonPlan, 6> kLessons = {{
    {.lesson = Lesson::kPosition,
     .name = "position",
     .title = "Position",
     .task = "Slide the target onto three ghosts. Do what the large line says.",
     .pairs = 4,
     .par_s = 20},
    {.lesson = Lesson::kDistance,
     .name = "distance",
     .title = "Distance",
     .task = "Match three ghosts in size, by moving closer to the cameras or away.",
     .pairs = 4,
     .par_s = 20},
    {.lesson = Lesson::kTilt,
     .name = "tilt",
     .title = "Tilt",
     .task =
         "Tilt and turn the target to match three ghosts. Tilt is what teaches the cameras most.",
     .pairs = 4,
     .par_s = 25},
    {.lesson = Lesson::kHoldStill,
     .name = "hold-still",
     .title = "Holding still",
     .task =
         "On each ghost, keep the target still until the ring has filled. Here it fills slowly.",
     .pairs = 4,
     .par_s = 25},
    {.lesson = Lesson::kCalibration,
     .name = "calibration",
     .title = "A whole calibration",
     .task = "Follow the ghosts to a calibration of eight pairs.",
     .pairs = kPlannedPairs,
     .par_s = 100},
    {.lesson = Lesson::kUnguided,
     .name = "unguided",
     .title = "On your own",
     .task = "Capture eight pairs with no ghost, and see how they compare with your guided ones.",
     .pairs = kPlannedPairs,
     .par_s = 100},
}};

inline const LessonPlan& PlanOf(Lesson lesson) {
  return *std::ranges::find(kLessons, lesson, &LessonPlan::lesson);
}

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
