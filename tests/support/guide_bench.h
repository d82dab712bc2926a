#pragma once

#include "core/guide/guide.h"
#include "core/sim/virtual_rig.h"
#include "tests/support/fixtures.h"

namespace ghostboard {

inline constexpr double kFrameS = 1.0 / 15;

enum class Taking { kOnePairAPose, kOffers };

/// A guide that has four pairs and is waiting for its first plan, fed with points instead of
/// images.
struct GuideBench {
  explicit GuideBench(const RigPreset& rig, Taking taking = Taking::kOnePairAPose,
                      Standing standing = Standing::kBehindCameras,
                      PerCamera<Orientation> orientations = {})
      : preset(rig), guide(Options(rig, taking, standing, orientations)) {
    const Observations observations = RandomObservations(preset, 4, 0.05, 1);
    std::vector<StoredPair> stored;
    stored.reserve(observations.pairs.size());
    for (const ObservedPair& pair : observations.pairs)
      stored.push_back({Count(stored) + 1, AsDetected(pair.views)});
    guide.ExpectStoredPairs();
    guide.OnStored(stored);
    // Many benches are made of few rigs.
    static std::vector<std::pair<Eigen::VectorXd, std::shared_ptr<const Calibration>>> solved;
    for (const auto& [parameters, known] : solved) {
      if (parameters == RigParameters(rig.rig) && known->target == rig.target) calibration = known;
    }
    if (calibration) return;
    calibration = std::make_shared<const Calibration>(
        Calibrate(observations, {.intrinsics = {{preset.rig.cameras}}}));
    solved.emplace_back(RigParameters(rig.rig), calibration);
  }

  static GuideOptions Options(const RigPreset& rig, Taking taking, Standing standing,
                              PerCamera<Orientation> orientations) {
    GuideOptions options = GuideOptionsFor(rig);
    options.one_pair_a_pose = taking == Taking::kOnePairAPose;
    options.standing = standing;
    options.orientations = orientations;
    return options;
  }

  [[nodiscard]] PerCamera<Detection> AsDetected(const PerCamera<View>& views) const {
    return {Detection{views[kLeft], preset.target, 1, {}},
            Detection{views[kRight], preset.target, 1, {}}};
  }

  /// The revision of the latest SolveRequest.
  int Asked() {
    int revision = -1;
    for (const Request& request : guide.TakeRequests()) {
      if (const auto* solve = std::get_if<SolveRequest>(&request)) revision = solve->revision;
    }
    return revision;
  }

  int Stores() {
    return static_cast<int>(std::ranges::count_if(guide.TakeRequests(), [](const Request& request) {
      return std::holds_alternative<StoreRequest>(request);
    }));
  }

  void Answer(int revision, const Pose& ghost) {
    Plan plan;
    plan.left_from_target = ghost;
    plan.cameras = preset.rig.All();
    plan.share_of_gain = share_of_gain;
    plan.extra_gain = extra_gain;
    plan.bench = std::make_shared<const KnownBench>(
        Survey(GuideOptionsFor(preset).image_sizes).Known({}, *calibration, ghost.translation));
    guide.OnAnswer({revision, calibration, plan, {{1.0}, {}}, "", true});
  }

  /// As with the real detector, a camera that misses a point, or looks too steeply, sees nothing.
  void Show(const Pose& pose) {
    PerCamera<View> views =
        ProjectPoints(preset.rig, TargetPoints(preset.target), pose, 0.02, random);
    for (const int side : kSides) {
      const double tilt =
          AngleBetween(pose.translation - preset.rig.Position(side), pose.rotation.col(2));
      if (Count(views[side]) < preset.target.PointCount() || tilt > Radians(62))
        views[side].clear();
    }
    guide.OnFrame({time_s += kFrameS, AsDetected(views), quality, {0, skew_s}});
  }

  /// Lets an operator who reads only the words follow them, until the ghost goes. The operator's
  /// poses are in the room. Returns all that was said.
  std::string Follow(VirtualOperator& person, const Pose& left_from_room = {}) {
    std::string said;
    CueKind last = CueKind::kNone;
    while (!guide.State().IsBusy() && time_s < 60) {
      const Cue& cue = guide.State().cue;
      if (std::exchange(last, cue.kind) != cue.kind)
        said += CueWords(cue.kind) + " " + CueAmount(cue) + "; ";
      person.Step(Glance(guide.State()), kFrameS);
      Show(left_from_room * person.Holding().TargetPose());
    }
    return said + guide.State().notice.text;
  }

  RigPreset preset;
  Guide guide;
  std::shared_ptr<const Calibration> calibration;
  std::function<double(const Pose&)> share_of_gain;
  std::function<double(const Pose&)> extra_gain;
  Random random{1};
  double time_s = 0;
  PerCamera<ViewQuality> quality{};
  double skew_s = 0;
};

inline RigPreset WithoutSolids(RigPreset preset) {
  preset.surroundings.solids.clear();
  return preset;
}

inline Pose Shifted(Pose pose, const Vector3d& move_mm) {
  pose.translation += move_mm;
  return pose;
}

}  // namespace ghostboard
