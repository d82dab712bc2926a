#include "core/solve/lens_belief.h"

#include "core/geometry/correction_field.h"
#include "core/geometry/rig_layout.h"

namespace ghostboard {

std::shared_ptr<const LensBelief> JoinBeliefs(const std::vector<LensBelief>& beliefs) {
  LensBelief joined;
  bool has_fields = false;
  for (const LensBelief& belief : beliefs) {
    if (belief.covariance.size() == 0) return nullptr;
    std::ranges::copy(belief.cameras, std::back_inserter(joined.cameras));
    has_fields |= belief.cameras[0].field.size() > 0;
  }
  for (Camera& camera : joined.cameras) {
    if (has_fields && camera.field.size() == 0) camera.field.setZero(kFieldTerms, 2);
  }
  const RigLayout layout(Rig(joined.cameras), IntrinsicsAre::kEstimated);
  joined.covariance.setZero(layout.optics.count, layout.optics.count);
  int first = 0;
  for (const LensBelief& belief : beliefs) {
    // A layout has all the lenses first, and then all the fields.
    std::vector<int> places;
    for (const bool fields : {false, true}) {
      for (const int side : Sides(Count(belief.cameras))) {
        if (fields && belief.cameras[side].field.size() == 0) continue;
        const RigLayout::CameraSpans& spans = layout.cameras[first + side];
        const Span span = (fields ? spans.field : spans.lens).After(-layout.optics.first);
        for (int index = span.first; index < span.End(); ++index) places.push_back(index);
      }
    }
    joined.covariance(places, places) = belief.covariance;
    first += Count(belief.cameras);
  }
  return std::make_shared<const LensBelief>(std::move(joined));
}

}  // namespace ghostboard
