#include "core/solve/prior.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/geometry/dense.h"
#include "core/solve/lens_prior.h"

namespace ghostboard {
namespace {

/// `field` is counted from the joint's first parameter.
void AddFieldParts(ImageSize size, const ByEffect& sizes, Span field, Prior::Joint& joint) {
  for (const Effect effect : kFieldEffects) {
    if (field.count > 0 && sizes[effect] > 0)
      joint.parts.push_back({.effect = effect,
                             .span = field,
                             .covariance = Square(sizes[effect]) * FieldPrior(size, effect)});
  }
}

/// Sets the information from the parts and from what is fixed of the covariance.
Prior::Joint Completed(Prior::Joint joint, Eigen::MatrixXd covariance) {
  for (const auto& [effect, span, part] : joint.parts)
    covariance.block(span.first, span.first, span.count, span.count) += part;
  if (!FactoriseInPlace(covariance)) {
    throw InputError("The covariance of the given intrinsics is not that of a calibration.",
                     "Give their file as it was written, or calibrate without them.");
  }
  joint.information = InverseFromFactor(covariance);
  return joint;
}

void AddUnknownFields(const Bundle& bundle, const BundleLayout& layout, Prior& prior) {
  for (const int side : bundle.rig.Sides()) {
    const Camera& camera = bundle.rig.cameras[side];
    const Span field = layout.in_rig.cameras[side].field.After(layout.rig.first);
    if (field.count == 0) continue;
    Prior::Joint joint;
    // The covariance depends on the camera by its image's size alone, and is slow to invert.
    if (side > 0 && camera.size == bundle.rig.cameras[side - 1].size) {
      joint = prior.joints.back();
    } else {
      AddFieldParts(camera.size, bundle.sizes, {0, field.count}, joint);
      joint = Completed(std::move(joint), Eigen::MatrixXd::Zero(field.count, field.count));
    }
    joint.span = field;
    joint.deviation = Eigen::Map<const Eigen::VectorXd>(camera.field.data(), field.count);
    prior.joints.push_back(std::move(joint));
  }
}

void AddUnknownLens(const Bundle& bundle, const BundleLayout& layout, int side, PriorFor use,
                    Prior& prior) {
  const Camera& camera = bundle.rig.cameras[side];
  const Span lens = layout.in_rig.cameras[side].lens.After(layout.rig.first);
  if (lens.count == 0) return;

  // fy is fx plus an independent difference.
  const TermPrior focal = PriorOfTerm(camera, 0);
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Constant(2, 2, Square(focal.sigma));
  const TermPrior difference = PriorOfTerm(camera, 1);
  covariance(1, 1) += Square(difference.sigma);
  prior.joints.push_back(Completed(
      {.span = {.first = lens.first, .count = 2},
       .deviation = Vector2d(camera.fx - focal.mean, camera.fy - focal.mean - difference.mean)},
      std::move(covariance)));
  for (int term = 2; term < lens.count; ++term) {
    const int index = UsedIntrinsics(camera.lens)[term];
    const auto [mean, sigma, effect, in_denominator] = PriorOfTerm(camera, index);
    if (in_denominator && camera.field.size() > 0 && use == PriorFor::kFitting) {
      constexpr double kHeld = 1e-6;  // Of its sigma, about where it is.
      prior.singles.push_back(
          {.index = lens.first + term, .deviation = 0, .variance = Square(kHeld * sigma)});
      continue;
    }
    prior.singles.push_back({.index = lens.first + term,
                             .deviation = camera.Parameters()[index] - mean,
                             .variance = Square(sigma * (effect ? bundle.sizes[*effect] : 1)),
                             .effect = effect});
  }
}

/// The field's own parts are added to the belief: they stand for what it left out, and for what has
/// changed since.
void AddGivenLenses(const Bundle& bundle, const BundleLayout& layout, Prior& prior) {
  const Span optics = layout.in_rig.optics;
  const Rig believed(bundle.given->cameras);
  const RigLayout of_belief(believed, IntrinsicsAre::kEstimated);
  const int count = of_belief.optics.count;
  Prior::Joint joint{.span = optics.After(layout.rig.first),
                     .deviation = Parameters(bundle.rig, layout.in_rig).tail(optics.count)};
  joint.deviation.head(count) -= Parameters(believed, of_belief).tail(count);
  for (const int side : bundle.rig.Sides()) {
    AddFieldParts(bundle.rig.cameras[side].size, bundle.sizes,
                  layout.in_rig.cameras[side].field.After(-optics.first), joint);
  }
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(optics.count, optics.count);
  covariance.topLeftCorner(count, count) = bundle.given->covariance;
  prior.joints.push_back(Completed(std::move(joint), std::move(covariance)));
}

}  // namespace

Prior::Prior(const Bundle& bundle, const BundleLayout& layout, PriorFor use) {
  if (bundle.given && bundle.intrinsics == IntrinsicsAre::kEstimated) {
    AddGivenLenses(bundle, layout, *this);
  } else {
    AddUnknownFields(bundle, layout, *this);
    for (const int side : bundle.rig.Sides()) AddUnknownLens(bundle, layout, side, use, *this);
  }
  // Nothing holds the pose of a camera that saw none of the pairs.
  for (const int side : bundle.rig.Sides()) {
    const Span pose = layout.in_rig.cameras[side].pose.After(layout.rig.first);
    if (std::ranges::any_of(bundle.pairs,
                            [&](const PosedPair& pair) { return !pair.views[side].empty(); }))
      continue;
    for (int index = pose.first; index < pose.End(); ++index)
      singles.push_back({.index = index, .deviation = 0, .variance = 1});
  }
  const auto add = [&](int index, double value, Effect effect, double scale = 1) {
    singles.push_back({.index = index,
                       .deviation = value,
                       .variance = Square(scale * bundle.sizes[effect]),
                       .effect = effect});
  };
  const TargetShape& shape = bundle.shape;
  for (int mode = 0; mode < layout.modes.count; ++mode)
    add(layout.modes.first + mode, shape.amplitudes_mm[mode], shape.modes->Effects()[mode]);
  for (int i = 0; i < layout.offsets.count; ++i) {
    add(layout.offsets.first + i, shape.offsets_mm[i],
        i % 3 == 2 ? Effect::kRoughness : Effect::kMisprint);
  }
  for (int index = 0; index < Count(bundle.pairs); ++index) {
    const PosedPair& pair = bundle.pairs[index];
    const int first = layout.Pair(index).first;
    for (int i = 0; i < layout.flex.count; ++i)
      add(first + layout.flex.first + i, pair.flex_mm[i], Effect::kFlex, pair.flex_scale);
    for (const int side : bundle.rig.Sides()) {
      const Span slip = layout.slips[side].After(first);
      for (int i = 0; i < slip.count; ++i)
        add(slip.first + i, pair.slip_mm(i, side), Effect::kSlip, pair.slip_scale);
    }
  }
}

void Prior::AddTo(BlockEquations& equations, double noise_px) const {
  const double variance_px = Square(noise_px);
  for (const Single& single : singles) {
    equations.AddToDiagonal(single.index, variance_px / single.variance);
    equations.gradient[single.index] += variance_px / single.variance * single.deviation;
  }
  for (const Joint& joint : joints) {
    equations.Add(joint.span, joint.span, variance_px * joint.information);
    equations.gradient.segment(joint.span.first, joint.span.count) +=
        variance_px * Times(joint.information, joint.deviation);
  }
  equations.value += variance_px * Cost(Eigen::VectorXd::Zero(equations.gradient.size()));
}

double Prior::Cost(const Eigen::VectorXd& step) const {
  double cost = 0;
  for (const Single& single : singles)
    cost += Square(single.deviation + step[single.index]) / single.variance;
  for (const Joint& joint : joints) {
    const Eigen::VectorXd after =
        joint.deviation + step.segment(joint.span.first, joint.span.count);
    cost += Inner(after, Times(joint.information, after));
  }
  return cost;
}

Prior Prior::After(const Eigen::VectorXd& step) const {
  Prior after = *this;
  for (Single& single : after.singles) single.deviation += step[single.index];
  for (Joint& joint : after.joints)
    joint.deviation += step.segment(joint.span.first, joint.span.count);
  return after;
}

Eigen::MatrixXd FieldPrior(ImageSize size, const ByEffect& sizes) {
  Eigen::MatrixXd covariance = Square(sizes[kFieldEffects[0]]) * FieldPrior(size, kFieldEffects[0]);
  for (const Effect effect : std::span(kFieldEffects).subspan(1))
    covariance += Square(sizes[effect]) * FieldPrior(size, effect);
  return covariance;
}

}  // namespace ghostboard
