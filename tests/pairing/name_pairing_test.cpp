#include "core/pairing/name_pairing.h"

#include "tests/support/fixtures.h"

namespace ghostboard {

using NamePairs = std::vector<PerCamera<std::string>>;

TEST(NamePairing, KnowsTheWaysThatPeopleNameImages) {
  const std::vector<NamePairs> schemes = {
      {{"left01.jpg", "right01.jpg"}, {"left02.jpg", "right02.jpg"}},
      {{"L_2.png", "R_02.png"}, {"L_10.png", "R_10.png"}},
      {{"GT4-0001_0.tif", "GT4-0001_1.tif"}, {"GT4-0002_0.tif", "GT4-0002_1.tif"}},
      {{"left/a 1.PNG", "RIGHT/a 1.png"}, {"left/a 2.PNG", "RIGHT/a 2.png"}},
      {{"cam0/1.png", "cam1/1.png"}, {"cam0/2.png", "cam1/2.png"}},
      {{"Camera 1/é (1).bmp", "Camera 2/é (1).bmp"}, {"Camera 1/é (2).bmp", "Camera 2/é (2).bmp"}},
      {{"imgleft/image_00.tif", "imgright/image_00.tif"},
       {"imgleft/image_01.tif", "imgright/image_01.tif"}},
      {{"0001/left.png", "0001/right.png"}, {"0002/left.png", "0002/right.png"}},
      {{"pair1/0.png", "pair1/1.png"},
       {"pair2/0.png", "pair2/1.png"},
       {"pair3/0.png", "pair3/1.png"}},
      {{"left/bright_1.png", "right/bright_1.png"}, {"left/bright_2.png", "right/bright_2.png"}},
      {{"shotL1.png", "shotR1.png"}, {"shotL2.png", "shotR2.png"}},
      {{"left/sn2201_1.png", "right/sn2207_1.png"}, {"left/sn2201_2.png", "right/sn2207_2.png"}},
      {{"frame1-camera0.png", "frame1-camera1.png"}, {"frame2-camera0.png", "frame2-camera1.png"}},
  };
  for (const NamePairs& scheme : schemes) {
    std::vector<std::string> names;
    for (const PerCamera<std::string>& pair : scheme)
      names.insert(names.begin(), pair.begin(), pair.begin() + 2);
    EXPECT_EQ(PairNames(names).pairs, scheme);
  }
}

TEST(NamePairing, TellsUpToEightCamerasByTheirNumbers) {
  for (const auto& [form, cameras, poses] :
       std::vector<std::tuple<std::string, int, int>>{{"x-{1:04}_{0}.tif", 3, 12},
                                                      {"{0}/cal{1}.jpg", 4, 6},
                                                      {"cam{0}/{1}.png", 8, 5},
                                                      {"{0}/{1}.png", 2, 6}}) {
    std::vector<std::string> names;
    for (int i = 1; i < cameras * poses; ++i)
      names.push_back(fmt::format(fmt::runtime(form), i % cameras, i / cameras));
    const NamePairing pairing = PairNames(names);
    EXPECT_EQ(pairing.cameras, cameras) << form;
    ASSERT_EQ(Count(pairing.pairs), poses) << form;
    EXPECT_EQ(pairing.pairs[0][0], "");
    EXPECT_EQ(pairing.pairs[3][cameras - 1], fmt::format(fmt::runtime(form), cameras - 1, 3));
  }
}

TEST(NamePairing, TwoCamerasWithFewPartnersAreNotMany) {
  std::vector<std::string> names;
  names.reserve(12);
  for (int i = 0; i < 12; ++i)
    names.push_back(fmt::format("{}0{}.jpg", i < 8 ? "left" : "right", 1 + i % 8));
  EXPECT_EQ(PairNames(names).cameras, 2);
  EXPECT_EQ(PairNames(names).CompleteCount(), 4);
}

TEST(NamePairing, AMissingFileShiftsNothing) {
  const NamePairing pairing = PairNames(std::vector<std::string>{
      "L_1.png", "L_2.png", "L_10.png", "R_01.png", "R_10.png", "setup.jpg"});
  EXPECT_EQ(pairing.pairs,
            (NamePairs{{"L_1.png", "R_01.png"}, {"L_2.png", ""}, {"L_10.png", "R_10.png"}}));
  EXPECT_EQ(pairing.unplaced, std::vector<std::string>{"setup.jpg"});
}

TEST(NamePairing, UsesTheNumberThatVariesWhenTheCamerasAreGiven) {
  const std::vector<std::vector<std::string>> names = {{"run3/x-7_0.tif", "run3/x-8_0.tif"},
                                                       {"run4/y-8_1.tif", "run4/y-7_1.tif"}};
  EXPECT_EQ(PairNamesOfCameras(names).pairs, (NamePairs{{"run3/x-7_0.tif", "run4/y-7_1.tif"},
                                                        {"run3/x-8_0.tif", "run4/y-8_1.tif"}}));
}

TEST(NamePairing, DoesNotInventPairsInOneSequence) {
  EXPECT_EQ(
      PairNames(std::vector<std::string>{"f1.png", "f2.png", "f3.png", "f4.png"}).CompleteCount(),
      0);
}

}  // namespace ghostboard
