#include "core/solve/symmetry_alignment.h"

#include "core/base/numbers.h"
#include "core/geometry/point_jacobian.h"

namespace ghostboard {
namespace {

/// What the residuals say of where one point lies on the target.
struct Evidence {
  Matrix3d information = Matrix3d::Zero();
  Vector3d gradient = Vector3d::Zero();
};

std::vector<Evidence> PairEvidence(const Rig& rig, const std::vector<Vector3d>& points,
                                   const PosedPair& pair) {
  std::vector<Evidence> evidence(points.size());
  for (const int side : rig.Sides()) {
    const ViewProjector projector(rig, side, pair.left_from_target);
    for (const ImagePoint& seen : pair.views[side]) {
      if (!seen.kept) continue;
      const PointJacobian at = projector.Linearise(points[seen.id]);
      evidence[seen.id].information += at.d_point.transpose() * at.d_point;
      evidence[seen.id].gradient += at.d_point.transpose() * (at.pixel - seen.pixel);
    }
  }
  return evidence;
}

void Accumulate(const std::vector<Evidence>& pair, double sign, std::vector<Evidence>& sum) {
  for (int id = 0; id < Count(sum); ++id) {
    sum[id].information += sign * pair[id].information;
    sum[id].gradient += sign * pair[id].gradient;
  }
}

/// The change in a pair's squared error when its points move to where the other pairs have them:
/// the sum of d . (2 g + H d) with its own g and H, for the offsets d = -H^-1 g with theirs.
double Disagreement(const std::vector<Evidence>& pair, const std::vector<Evidence>& others) {
  // Few views fix a point's depth badly; a ridge keeps it near the drawing.
  constexpr double kRidgeShare = 0.1;
  constexpr double kRidgeIfUnseen = 1e-12;
  double change = 0;
  for (int id = 0; id < Count(pair); ++id) {
    const double ridge = kRidgeShare * pair[id].information.trace() + kRidgeIfUnseen;
    const Vector3d offset =
        -(others[id].information + ridge * Matrix3d::Identity()).inverse() * others[id].gradient;
    change += offset.dot(2 * pair[id].gradient + pair[id].information * offset);
  }
  return change;
}

}  // namespace

void AlignSymmetriesByOffsets(Bundle& bundle) {
  const std::vector<Symmetry> symmetries = RotationalSymmetries(bundle.shape.Drawing());
  if (symmetries.size() == 1) return;
  const std::vector<Vector3d> points = bundle.shape.Points();
  constexpr double kClearSigmas = 8;
  const double clear_evidence = Square(kClearSigmas * bundle.noise_px);

  // The first pass builds the picture up pair by pair; the second checks each against all others.
  std::vector<Evidence> sum(points.size());
  for (const bool in_sum : {false, true}) {
    for (PosedPair& pair : bundle.pairs) {
      std::vector<Evidence> kept = PairEvidence(bundle.rig, points, pair);
      if (in_sum) Accumulate(kept, -1, sum);
      double least = Disagreement(kept, sum) - clear_evidence;
      const PosedPair as_numbered = pair;
      for (int index = 1; index < Count(symmetries); ++index) {
        PosedPair renumbered = as_numbered;
        Renumber(renumbered, symmetries[index]);
        std::vector<Evidence> evidence = PairEvidence(bundle.rig, points, renumbered);
        if (const double change = Disagreement(evidence, sum); change < least) {
          least = change;
          pair = std::move(renumbered);
          kept = std::move(evidence);
        }
      }
      Accumulate(kept, 1, sum);
    }
  }
}

}  // namespace ghostboard
