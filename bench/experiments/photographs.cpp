#include "bench/experiments/photographs.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/observe/image_observations.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

struct PhotographSet {
  std::string name;
  std::string target;
  Stereo<std::string> patterns{};  ///< Unless the names tell the cameras.
  std::size_t most_pairs = 1000;
};

const std::vector<PhotographSet>& AllSets() {
  static const std::vector<PhotographSet> kSets = {
      {"opencv-doc", "chess:9x6:25mm", {"left[01]*.jpg", "right[01]*.jpg"}},
      {"chess-even", "chess:4x6:30mm"},
      {"chess-wide-angle", "chess:11x7:8mm"},
      {"chess-industrial", "chess:10x6:39mm"},
      {"chess-fisheye", "chess:9x6:25mm"},
      {"charuco-wide", "charuco:31x16:49.33mm:marker=38.46mm:dict=4x4_250"},
      // Two of the three, before the rig moved.
      {"charuco-three-cameras", "charuco:20x20:4mm:marker=3.2mm:dict=4x4_1000", {"1", "2"}, 12},
      {"dic-dots", "dots:7mm"}};
  return kSets;
}

}  // namespace

std::vector<std::string> PhotographSets() {
  std::vector<std::string> names;
  std::ranges::transform(AllSets(), std::back_inserter(names), &PhotographSet::name);
  return names;
}

std::optional<Observations> ObservePhotographs(const std::string& name) {
  const PhotographSet& set = *std::ranges::find(AllSets(), name, &PhotographSet::name);
  const Path folder = name == "opencv-doc"
                          ? Path("/usr/share/doc/opencv-doc/examples/data")
                          : Path(GHOSTBOARD_SOURCE_DIR).parent_path() / "shared/data" / name;
  if (!exists(folder)) {
    fmt::print(stderr, "Skipped {}: there is no {}\n", name, folder.string());
    return std::nullopt;
  }
  ImageSet images =
      set.patterns[kLeft].empty()
          ? ImagesInFolder(folder)
          : ImagesOfCameras({folder / set.patterns[kLeft], folder / set.patterns[kRight]});
  images.pairs.resize(std::min(images.pairs.size(), set.most_pairs));
  Observations observations = ObserveImages(images, ParseTargetSpec(set.target)).observations;
  std::erase_if(observations.pairs,
                [](const ObservedPair& pair) { return !SeenBy(SetOf(kSides), pair.views); });
  return observations;
}

}  // namespace ghostboard
