#include "core/report/plan_json.h"

#include "core/files/json.h"

namespace ghostboard {

std::string PlanJson(const Calibration& calibration, const PlanOptions& options, const Plan& plan) {
  return JsonText(
      {{"left_from_target", PoseJson(plan.left_from_target)},
       {"target_centre_mm", JsonList(plan.left_from_target * TargetCentre(calibration.target))},
       {"cameras", Members(plan.cameras)},
       {"criterion", options.criterion == Criterion::kShape ? "shape" : "trace"},
       {"criterion_now", plan.criterion_now},
       {"criterion_after", plan.criterion_after},
       {"shape_error_um", calibration.shape_error_um},
       {"shape_error_after_um", plan.shape_errors_um[0]},
       {"corrected_shape_error_um", calibration.corrected_shape_error_um},
       {"corrected_shape_error_after_um", plan.corrected_error_after_um}});
}

}  // namespace ghostboard
