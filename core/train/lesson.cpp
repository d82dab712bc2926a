#include "core/train/lesson.h"

#include <cmath>

#include "core/geometry/common_view.h"
#include "core/geometry/linear_algebra.h"
#include "core/guide/alignment.h"
#include "core/plan/sightlines.h"

namespace ghostboard {
namespace {

/// From the first pair's pose, along and about the operator's axes: in shares of the distance for
/// depth, in shares of the view for position, and in degrees.
Vector6d Exercise(Lesson lesson, int index) {
  using Three = std::array<std::array<double, kMotionAxes>, 3>;
  constexpr std::array<Three, 4> kExercises = {{
      {{{0.22, 0, 0, 0, 0, 0}, {0.22, -0.22, 0, 0, 0, 0}, {-0.2, 0.2, 0, 0, 0, 0}}},
      {{{0, 0, -0.12, 0, 0, 0}, {0, 0, 0.12, 0, 0, 0}, {0, 0, -0.03, 0, 0, 0}}},
      {{{0, 0, 0, 25, 0, 0}, {0, 0, 0, 0, 24, 0}, {0, 0, 0, -20, 0, 20}}},
      {{{0.1, 0, 0, 0, 0, 0}, {0.1, 0.1, 0, 0, 0, 0}, {0, 0.1, 0, 0, 0, 0}}},
  }};
  return Vector6d(kExercises[static_cast<int>(lesson)][index % 3].data());
}

/// The exercise, or as much of it as the cameras can see.
std::optional<Plan> ExerciseGhost(const GuideOptions& options, const Calibration& calibration,
                                  Vector6d exercise) {
  const Pose centre{Matrix3d::Identity(), TargetCentre(calibration.target)};
  const Pose first =
      WithFrontTo(Vector3d::UnitZ(), calibration.target, calibration.pairs[0].left_from_target) *
      centre;
  const Matrix3d axes =
      OperatorAxes(calibration.corrected, first.translation, options.orientations[kLeft]);
  exercise.head<2>() *= ViewWidthMm(calibration.corrected, first.translation);
  exercise[2] *= first.translation.norm();
  Reach reach = ReachOf(calibration);
  reach.depth_mm = {0.7 * first.translation.z(), 1.3 * first.translation.z()};
  reach.margin = 0.03;
  reach.max_roll_deg = 180;
  const PoseSpace space(calibration.corrected, calibration.target, reach);
  // A first pair at the edge of the view may leave no room, and the middle is then the start.
  const std::vector<Vector3d> view =
      CommonViewAtDepth(calibration.corrected, first.translation.z(), 16);
  for (const Vector3d& start :
       {first.translation, view.empty() ? first.translation : Centroid(view)}) {
    Vector6d move = exercise;
    for (int attempt = 0; attempt < 8; ++attempt, move *= 0.8) {
      const Pose ghost =
          Pose{RotationFromVector(axes * move.tail<3>() * Radians(1)) * first.rotation,
               start + axes * move.head<3>()} *
          centre.Inverse();
      if (!space.Allows(ghost)) continue;
      Plan plan;
      plan.left_from_target = ghost;
      plan.cameras = Sightlines(calibration.corrected, calibration.target, reach).Seers(ghost);
      return plan;
    }
  }
  return std::nullopt;
}

SolveAnswer SolveLesson(Lesson lesson, const GuideOptions& options, const SolveRequest& request,
                        const std::stop_token& stop) {
  SolveAnswer answer = SolveAndPlan(options, request, stop);
  const int pairs = Count(request.observations.pairs);
  const int to_go = std::max(PlanOf(lesson).pairs - pairs, 0);
  if (lesson != Lesson::kCalibration) answer.outlook = {};
  answer.outlook.shape_errors_um.resize(to_go);
  if (lesson == Lesson::kUnguided) answer.plan.reset();
  // Alignment is marked, so no pose that is merely as good may pass for the ghost's.
  if (answer.plan) answer.plan->share_of_gain = {};
  // An exercise is a small move from the first pair, for which a rough lens will do.
  if (IsCalibration(lesson) || !answer.calibration) return answer;
  // An exercise that was skipped comes again, smaller.
  const Vector6d exercise = Exercise(lesson, pairs - 1) * std::pow(0.75, Count(request.avoid));
  if (std::optional<Plan> ghost = ExerciseGhost(options, *answer.calibration, exercise))
    answer.plan = std::move(ghost);
  return answer;
}

}  // namespace

RigPreset TrainingRig() {
  RigPreset preset = PresetNamed("low");
  preset.name = "training";
  preset.surroundings = {};
  for (Camera& camera : preset.rig.cameras)
    camera = {{1024, 900}, camera.lens, 2000, 2000, 515, 447, camera.distortion};
  preset.target = {.kind = TargetKind::kChessboard, .columns = 9, .rows = 6, .pitch_mm = 22};
  return preset;
}

PipelineOptions LessonPipeline(Lesson lesson, GuideOptions guide) {
  guide.accuracy_um.reset();
  guide.one_pair_a_pose = true;
  guide.sweep = false;
  guide.planned_pairs = PlanOf(lesson).pairs;
  if (lesson == Lesson::kHoldStill) guide.hold_s = 3;
  if (lesson == Lesson::kUnguided) guide.prompts = guide.automatic = false;
  PipelineOptions options{guide};
  options.solve = [lesson](const GuideOptions& given, const SolveRequest& request,
                           const std::stop_token& stop) {
    return SolveLesson(lesson, given, request, stop);
  };
  return options;
}

}  // namespace ghostboard
