#include "core/train/lesson.h"

#include <cmath>

#include "core/geometry/common_view.h"
#include "core/geometry/linear_algebra.h"
#include "core/guide/alignment.h"
#include "core/plan/sightlines.h"

namespace ghostboard {
namespace {

/// A move from the first pair's pose, along and about the operator's axes.
struct DrillMove {
  double right = 0;  ///< In shares of the view.
  double down = 0;   ///< Likewise.
  double away = 0;   ///< In shares of the distance.
  double tilt_deg = 0;
  double turn_deg = 0;
  double roll_deg = 0;
};

struct Drill {
  Lesson lesson;
  std::array<DrillMove, 3> moves;
};

/// Every lesson that is not a whole calibration.
constexpr std::array<Drill, 4> kDrills = {{
    {Lesson::kPosition,
     {{{.right = 0.22}, {.right = 0.22, .down = -0.22}, {.right = -0.2, .down = 0.2}}}},
    {Lesson::kDistance, {{{.away = -0.12}, {.away = 0.12}, {.away = -0.03}}}},
    {Lesson::kTilt, {{{.tilt_deg = 25}, {.turn_deg = 24}, {.tilt_deg = -20, .roll_deg = 20}}}},
    {Lesson::kHoldStill, {{{.right = 0.1}, {.right = 0.1, .down = 0.1}, {.down = 0.1}}}},
}};

/// A drill's move, by motion axis. After the last comes the first again.
Vector6d Exercise(Lesson lesson, int index) {
  const auto& moves = std::ranges::find(kDrills, lesson, &Drill::lesson)->moves;
  const DrillMove& move = moves[index % Count(moves)];
  return (Vector6d() << move.right, move.down, move.away, move.tilt_deg, move.turn_deg,
          move.roll_deg)
      .finished();
}

/// The exercise, or as much of it as the cameras can see.
std::optional<Plan> ExerciseGhost(const GuideOptions& options, const Calibration& calibration,
                                  Vector6d exercise) {
  constexpr Interval kDepthOverFirst{.min = 0.7, .max = 1.3};
  constexpr int kLatticeSide = 16;
  // A move that leaves the view is tried again, smaller.
  constexpr int kAttempts = 8;
  constexpr double kShrink = 0.8;
  const Pose centre{Matrix3d::Identity(), TargetCentre(calibration.target)};
  const Pose first =
      WithFrontTo(Vector3d::UnitZ(), calibration.target, calibration.pairs[0].left_from_target) *
      centre;
  const Matrix3d axes =
      OperatorAxes(calibration.corrected, first.translation, options.orientations[kLeft]);
  exercise.head<2>() *= ViewWidthMm(calibration.corrected, first.translation);
  exercise[2] *= first.translation.norm();
  Reach reach = ReachOf(calibration);
  reach.depth_mm = {kDepthOverFirst.min * first.translation.z(),
                    kDepthOverFirst.max * first.translation.z()};
  reach.margin = 0.03;
  reach.max_roll_deg = 180;
  const PoseSpace space(calibration.corrected, calibration.target, reach);
  // A first pair at the edge of the view may leave no room, and the middle is then the start.
  const std::vector<Vector3d> view =
      CommonViewAtDepth(calibration.corrected, first.translation.z(), kLatticeSide);
  for (const Vector3d& start :
       {first.translation, view.empty() ? first.translation : Centroid(view)}) {
    Vector6d move = exercise;
    for (int attempt = 0; attempt < kAttempts; ++attempt, move *= kShrink) {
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
  constexpr double kShrinkPerSkip = 0.75;
  const Vector6d exercise =
      Exercise(lesson, pairs - 1) * std::pow(kShrinkPerSkip, Count(request.avoid));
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
    camera = {.size = {1024, 900},
              .lens = camera.lens,
              .fx = 2000,
              .fy = 2000,
              .cx = 515,
              .cy = 447,
              .distortion = camera.distortion};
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
