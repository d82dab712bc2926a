#include "core/solve/layout.h"

#include <algorithm>

namespace ghostboard {
namespace {

Span Append(int& count, int size) {
  count += size;
  return {count - size, size};
}

}  // namespace

BundleLayout::BundleLayout(const Bundle& bundle) : in_rig(bundle.rig, bundle.intrinsics) {
  const auto has = [&](Effect effect) { return bundle.sizes[effect] > 0; };
  const TargetModes& target = *bundle.shape.modes;
  flex = Append(pair_size, has(Effect::kFlex) ? target.BowCount() : 0);
  for (const int side : bundle.rig.Sides())
    slips[side] = Append(pair_size, side > 0 && has(Effect::kSlip) ? 6 : 0);

  const int of_pairs = pair_size * Count(bundle.pairs);
  const int of_points = has(Effect::kMisprint) ? 3 * Count(target.Nominal()) : 0;
  if (of_pairs >= of_points) {
    eliminated = pairs = Append(count, of_pairs);
    offsets = Append(count, of_points);
    block_size = pair_size;
  } else {
    eliminated = offsets = Append(count, of_points);
    pairs = Append(count, of_pairs);
    block_size = 3;
  }
  rig = Append(count, in_rig.count);
  const std::vector<Effect>& effects = target.Effects();
  modes = Append(count, static_cast<int>(std::ranges::find_if_not(effects, has) - effects.begin()));
}

void Apply(const Eigen::VectorXd& step, const BundleLayout& layout, Bundle& bundle) {
  const auto part = [&](Span span) { return step.segment(span.first, span.count); };
  bundle.rig = Stepped(std::move(bundle.rig), layout.in_rig, part(layout.rig));
  bundle.shape.amplitudes_mm.head(layout.modes.count) += part(layout.modes);
  bundle.shape.offsets_mm.head(layout.offsets.count) += part(layout.offsets);
  for (int index = 0; index < Count(bundle.pairs); ++index) {
    PosedPair& pair = bundle.pairs[index];
    const int first = layout.Pair(index).first;
    pair.left_from_target =
        PoseFromParameters(PoseParameters(pair.left_from_target) + step.segment<6>(first));
    pair.flex_mm.head(layout.flex.count) += part(layout.flex.After(first));
    for (const int side : bundle.rig.Sides())
      pair.slip_mm.col(side).head(layout.slips[side].count) +=
          part(layout.slips[side].After(first));
  }
}

}  // namespace ghostboard
