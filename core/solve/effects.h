#pragma once

#include <array>
#include <string_view>

#include "core/base/numbers.h"

namespace ghostboard {

/// Where a measurement's error comes from.
enum class Source { kNoise, kLens, kTarget, kPairs, kGivenIntrinsics, kBump };

struct SourceFacts {
  Source source;
  std::string_view name;  ///< As it stands in files.
  std::string_view title;
};
inline constexpr auto kSources = std::to_array<SourceFacts>({
    {Source::kNoise, "noise", "Noise"},
    {Source::kLens, "lens", "Lens"},
    {Source::kTarget, "target", "Target"},
    {Source::kPairs, "pairs", "Pairs"},
    {Source::kGivenIntrinsics, "given_intrinsics", "Given intrinsics"},
    {Source::kBump, "bump", "Bump"},
});

/// A way in which a real rig departs from a pinhole with k1 and a target that is its drawing. Each
/// is a group of parameters with a Gaussian prior about zero, whose size is learnt from the data.
enum class Effect {
  // As shares of the most that any lens has.
  kSecondRadial,
  kHigherRadial,
  kTangential,
  // The parts of the correction field, in pixels.
  kWideField,
  kMiddleField,
  kFineField,
  kRadialField,
  // The target, in mm RMS.
  kBow,        ///< Two curvatures and a twist.
  kStretch,    ///< One axis against the other, and shear.
  kWaves,      ///< Smooth and out of its plane, beyond the bow.
  kWarp,       ///< Smooth and in its plane, beyond the stretch.
  kMisprint,   ///< Each point's own offset in the plane.
  kRoughness,  ///< And out of it.
  // What each pair has of its own, likewise.
  kFlex,  ///< More bow.
  kSlip,  ///< A motion of the target between the cameras' exposures.
};

struct EffectFacts {
  Effect effect;
  std::string_view name;  ///< As it stands in files.
  Source source;
  /// What is expected of good equipment before any pair is seen. For the target and the pairs it is
  /// a share of the target's diagonal.
  double typical;
  /// The largest size of a field, as a share of the image; 0 for no limit. A field is a correction:
  /// were it let grow, it and the lens terms would cancel each other to fit the finest detail.
  double most_of_image = 0;
};

inline constexpr auto kEffects = std::to_array<EffectFacts>({
    {Effect::kSecondRadial, "second_radial", Source::kLens, 0.1},
    {Effect::kHigherRadial, "higher_radial", Source::kLens, 0.02},
    {Effect::kTangential, "tangential", Source::kLens, 0.03},
    {Effect::kWideField, "wide_field_px", Source::kLens, 0.04, 1e-3},
    {Effect::kMiddleField, "middle_field_px", Source::kLens, 0.03, 3e-4},
    {Effect::kFineField, "fine_field_px", Source::kLens, 0.005, 1e-4},
    {Effect::kRadialField, "radial_field_px", Source::kLens, 0.01, 2e-4},
    {Effect::kBow, "bow_mm", Source::kTarget, 1e-4},
    {Effect::kStretch, "stretch_mm", Source::kTarget, 5e-5},
    {Effect::kWaves, "waves_mm", Source::kTarget, 1e-5},
    {Effect::kWarp, "warp_mm", Source::kTarget, 5e-6},
    {Effect::kMisprint, "misprint_mm", Source::kTarget, 2e-5},
    {Effect::kRoughness, "roughness_mm", Source::kTarget, 1e-5},
    {Effect::kFlex, "flex_mm", Source::kPairs, 1e-5},
    {Effect::kSlip, "slip_mm", Source::kPairs, 2e-6},
});

using BySource = NumbersBy<Source, kSources.size()>;
using ByEffect = NumbersBy<Effect, kEffects.size()>;

constexpr const EffectFacts& FactsOf(Effect effect) {
  for (const EffectFacts& facts : kEffects) {
    if (facts.effect == effect) return facts;
  }
  return kEffects.back();
}

/// The sizes of a plain least-squares fit: every term of the lens model is free, and all else is
/// left out, which a size of zero stands for.
constexpr ByEffect PlainSizes() {
  ByEffect sizes;
  sizes[Effect::kSecondRadial] = sizes[Effect::kHigherRadial] = sizes[Effect::kTangential] = 1;
  return sizes;
}

}  // namespace ghostboard
