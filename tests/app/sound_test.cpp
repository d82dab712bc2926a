#include "app/ui/window/sound.h"

#include <cstring>

#include "tests/support/process.h"

namespace ghostboard {
namespace {

/// Runs the demonstration until it has three pairs, with these settings for OpenAL Soft.
Outcome DemonstrateWithSound(const Scratch& scratch, const std::string& settings) {
  ReplaceFile(scratch / "sound.conf", settings);
  std::vector<std::string> command =
      Ghostboard({"demo", "--rig", "paper", "--sound", "--workspace", scratch / "w"});
  command.insert(command.begin(), {"env", "ALSOFT_CONF=" + (scratch / "sound.conf").string()});
  Process demo(command);
  EXPECT_TRUE(Eventually([&] { return exists(scratch / "w/pairs/0003"); }));
  VirtualDisplay::Press("q");
  return demo.Wait();
}

}  // namespace

TEST(Tone, RisesWithClosenessAndIsSilentWithNothingToAimAt) {
  GuideState state;
  EXPECT_FALSE(ToneHz(state));
  double last_hz = 0;
  for (const double distance : {20.0, 10.0, 5.0, 2.0, 1.0}) {
    state.distance = distance;
    EXPECT_GT(ToneHz(state).value(), 1.05 * last_hz);
    last_hz = *ToneHz(state);
  }
  state.cue.kind = CueKind::kHoldStill;
  EXPECT_GT(ToneHz(state).value(), 1.4 * last_hz);
}

TEST(WindowSound, PlaysAToneAndLouderClicks) {
  const VirtualDisplay display;
  const Scratch scratch;
  EXPECT_EQ(DemonstrateWithSound(scratch,
                                 "[general]\ndrivers=wave\nsample-type=int16\n"
                                 "channels=mono\nfrequency=44100\n[wave]\nfile=" +
                                     (scratch / "heard.wav").string())
                .exit_code,
            0);
  const std::string file = ReadFile(scratch / "heard.wav", 1 << 26);
  constexpr int kHeader = 100;
  ASSERT_GT(Count(file), 44100);
  std::vector<std::int16_t> samples((file.size() - kHeader) / 2);
  std::memcpy(samples.data(), file.data() + kHeader, 2 * samples.size());
  const auto louder_than = [&](int level) {
    return std::ranges::count_if(samples, [&](int sample) { return std::abs(sample) > level; });
  };
  EXPECT_GT(louder_than(1000), 20'000);
  EXPECT_THAT(louder_than(10'000), AllOf(testing::Gt(20), testing::Lt(2000)));
}

TEST(WindowSound, IsDoneWithoutWhereThereIsNoDevice) {
  const VirtualDisplay display;
  const Scratch scratch;
  // The writer of files has no device unless it is given a file.
  EXPECT_EQ(DemonstrateWithSound(scratch, "[general]\ndrivers=wave\n").exit_code, 0);
}

}  // namespace ghostboard
