#include "core/plan/pose_choice.h"

#include <algorithm>
#include <queue>

#include "core/base/parallel.h"
#include "core/geometry/dense.h"
#include "core/plan/planning_problem.h"

namespace ghostboard {

std::vector<int> ChoosePoses(const Calibration& rough, std::span<const Pose> poses,
                             double allowance, int fewest, int most) {
  const PlanningProblem problem(rough, {});
  Eigen::MatrixXd information = problem.Known();
  Eigen::MatrixXd with_all = information;
  for (const Pose& pose : poses) with_all += Gram(problem.Actual(pose));
  const double goal = Square(allowance) * problem.CriterionAt(with_all).Value();

  // A pose gains less as others are chosen, so its last gain bounds its next, and few are tried
  // again.
  std::priority_queue<std::pair<double, int>> waiting;
  for (int index = 0; index < Count(poses); ++index)
    waiting.emplace(std::numeric_limits<double>::infinity(), index);
  std::vector<int> chosen;
  while (!waiting.empty() && Count(chosen) < most) {
    const WeightedTrace criterion = problem.CriterionAt(information);
    if (Count(chosen) >= fewest && criterion.Value() <= goal) break;
    // Trying them all would gain little, since the best are much alike.
    constexpr int kMostTried = 16;
    std::vector<std::pair<double, int>> tried;
    for (; !waiting.empty() && (chosen.empty() || Count(tried) < kMostTried); waiting.pop())
      tried.push_back(waiting.top());
    ParallelFor(Count(tried), [&](int i) {
      tried[i].first = criterion.Fall(problem.Actual(poses[tried[i].second]));
    });
    std::ranges::sort(tried);
    chosen.push_back(tried.back().second);
    tried.pop_back();
    for (const std::pair<double, int>& entry : tried) waiting.push(entry);
    information += Gram(problem.Actual(poses[chosen.back()]));
  }
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace ghostboard
