#include "core/detect/pixels/components.h"

#include <opencv2/core.hpp>
#include <opencv2/core/hal/intrin.hpp>

#include <bit>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

struct Run {
  int row = 0;
  int first = 0;
  int end = 0;
  int parent = 0;  ///< An earlier run of its component, or itself.
};

/// The columns at which the row goes on and off, in turn.
void FindSwitches(const std::uint8_t* row, int width, std::vector<int>& switches) {
  constexpr int kLanes = cv::v_uint8x16::nlanes;
  switches.clear();
  if (row[0] != 0) switches.push_back(0);
  int x = 1;
  for (; x + kLanes <= width; x += kLanes) {
    auto changes =
        static_cast<unsigned>(cv::v_signmask(cv::v_load(row + x) ^ cv::v_load(row + x - 1)));
    for (; changes != 0; changes &= changes - 1) switches.push_back(x + std::countr_zero(changes));
  }
  for (; x < width; ++x) {
    if (row[x] != row[x - 1]) switches.push_back(x);
  }
  if (row[width - 1] != 0) switches.push_back(width);
}

int RootOf(std::vector<Run>& runs, int index) {
  while (runs[index].parent != index) index = runs[index].parent = runs[runs[index].parent].parent;
  return index;
}

std::vector<Run> ConnectedRuns(const cv::Mat1b& mask) {
  std::vector<Run> runs;
  std::vector<int> switches;
  int above = 0;
  for (int row = 0; row < mask.rows; ++row) {
    const int row_start = Count(runs);
    FindSwitches(mask[row], mask.cols, switches);
    for (int i = 0; i < Count(switches); i += 2) {
      int root = Count(runs);
      runs.push_back({.row = row, .first = switches[i], .end = switches[i + 1], .parent = root});
      while (above < row_start && runs[above].end < switches[i]) ++above;
      for (int other = above; other < row_start && runs[other].first <= switches[i + 1]; ++other) {
        const int other_root = RootOf(runs, other);
        runs[std::max(root, other_root)].parent = std::min(root, other_root);
        root = std::min(root, other_root);
      }
    }
    above = row_start;
  }
  return runs;
}

struct ComponentSums {
  Run last;
  int mask_area = 0;
  bool touches_edge = false;
  double n = 0;
  double x = 0;
  double y = 0;
  double xx = 0;
  double xy = 0;
  double yy = 0;

  void Add(const Run& run) {
    const int first = n > 0 && last.row == run.row ? last.end : run.first;
    const double length = run.end - first;
    const double middle = (first + run.end - 1) / 2.0;
    n += length;
    x += length * middle;
    y += length * run.row;
    // Each pixel counts as a unit square.
    xx += length * (Square(middle) + Square(length) / 12);
    xy += length * middle * run.row;
    yy += length * (Square(run.row) + 1.0 / 12);
    mask_area += run.end - run.first;
    last = run;
  }
};

}  // namespace

std::vector<Component> FindComponents(const cv::Mat1b& mask, int least_area) {
  const std::vector<Run> runs = ConnectedRuns(mask);
  std::vector<ComponentSums> all;
  std::vector<int> labels(runs.size());
  for (int index = 0; index < Count(runs); ++index) {
    const Run& run = runs[index];
    labels[index] = run.parent == index ? Count(all) : labels[run.parent];
    if (run.parent == index) all.emplace_back();
    ComponentSums& sums = all[labels[index]];
    sums.Add(run);
    sums.touches_edge |=
        run.first == 0 || run.end == mask.cols || run.row == 0 || run.row == mask.rows - 1;
  }
  std::vector<Component> components;
  for (const ComponentSums& sums : all) {
    if (sums.touches_edge || sums.n < least_area) continue;
    const Vector2d centroid = Vector2d(sums.x, sums.y) / sums.n;
    Eigen::Matrix2d squares;
    squares << sums.xx, sums.xy, sums.xy, sums.yy;
    components.push_back({.area = sums.n,
                          .mask_area = sums.mask_area,
                          .centroid = centroid,
                          .covariance = squares / sums.n - centroid * centroid.transpose()});
  }
  return components;
}

}  // namespace ghostboard
