#include <opencv2/core.hpp>

#include "core/capture/linux/v4l2_node.h"
#include "core/capture/stream_pairing.h"
#include "tests/support/fake_rig.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

std::vector<int> Decoded(const char* name, const std::vector<std::uint8_t>& bytes, ImageSize size,
                         int padding = 0) {
  const PixelFormat format = ParsePixelFormat(name);
  const cv::Mat payload = AllocatePayload(format, Count(bytes));
  std::ranges::copy(bytes, payload.data);
  const cv::Mat image = DecodePixels(format, payload, 0, size, padding);
  std::vector<int> values;
  if (!image.empty()) image.clone().reshape(1, 1).convertTo(values, CV_32S);
  return values;
}

/// Reads until a frame meets the condition.
bool EventuallyGives(Stream& stream, const std::function<bool(const Frame&)>& condition) {
  return Eventually([&] { return condition(stream.Read({}).value()); });
}

bool HasImage(const Frame& frame) { return !frame.image.empty(); }

auto FaultSaying(const std::string& words) {
  return [words](const Frame& frame) { return frame.fault.find(words) != std::string::npos; };
}

}  // namespace

TEST(PixelFormats, UnpackAsTheNamingConventionLaysThemOut) {
  using testing::ElementsAre;
  EXPECT_THAT(Decoded("mono12", {0xBC, 0x0A, 0x23, 0x01}, {2, 1}), ElementsAre(0xABC, 0x123));
  EXPECT_THAT(Decoded("Mono12p", {0xBC, 0x3A, 0x12}, {2, 1}), ElementsAre(0xABC, 0x123));
  EXPECT_THAT(Decoded("Mono12Packed", {0xAB, 0x3C, 0x12}, {2, 1}), ElementsAre(0xABC, 0x123));
  EXPECT_THAT(Decoded("Mono10p", {0xFF, 0x07, 0x00, 0xA0, 0xAA}, {2, 2}),
              ElementsAre(0x3FF, 1, 0x200, 0x2AA));
  EXPECT_THAT(Decoded("Mono8", {1, 2, 9, 3, 4, 9}, {2, 2}, 1), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(Decoded("RGB8", {1, 2, 3, 4, 5, 6}, {2, 1}), ElementsAre(3, 2, 1, 6, 5, 4));
  EXPECT_THAT(Decoded("Mono16", {1, 2, 3, 4}, {3, 1}), testing::IsEmpty());
  EXPECT_THAT(ErrorOf([] { ParsePixelFormat("YUV411"); }), HasSubstr("Mono12p"));
}

TEST(PixelFormats, HaveAravissCodesAndTheRightColours) {
  for (const auto& [name, code] : std::map<std::string, ArvPixelFormat>{
           {"Mono14", ARV_PIXEL_FORMAT_MONO_14},
           {"BayerGB8", ARV_PIXEL_FORMAT_BAYER_GB_8},
           {"BayerBG10", ARV_PIXEL_FORMAT_BAYER_BG_10},
           {"BayerGB12", ARV_PIXEL_FORMAT_BAYER_GB_12},
           {"BayerBG16", ARV_PIXEL_FORMAT_BAYER_BG_16},
           {"BayerGB12p", ARV_PIXEL_FORMAT_BAYER_GB_12P},
           {"BayerBG12p", ARV_PIXEL_FORMAT_BAYER_BG_12P},
           {"BayerGB10p", ARV_PIXEL_FORMAT_BAYER_GB_10P},
           {"BayerBG10p", ARV_PIXEL_FORMAT_BAYER_BG_10P},
           {"BayerBG12Packed", ARV_PIXEL_FORMAT_BAYER_BG_12_PACKED}})
    EXPECT_EQ(ParsePixelFormat(name).code, code) << name;

  for (const std::string filter : {"RGGB", "GRBG", "GBRG", "BGGR"}) {
    cv::Mat1w raw(8, 8);
    for (int i = 0; i < 64; ++i) {
      const char colour = filter[i / 8 % 2 * 2 + i % 2];
      raw(i / 8, i % 8) = colour == 'B' ? 100 : colour == 'G' ? 200 : 300;
    }
    const Mosaic mosaic = ParsePixelFormat("Bayer" + filter.substr(0, 2) + "16").mosaic;
    EXPECT_EQ(MosaicToColour(raw, mosaic).at<cv::Vec3w>(3, 3), cv::Vec3w(100, 200, 300)) << filter;
    EXPECT_EQ(MosaicToHalfSize(raw, mosaic).at<cv::Vec3w>(1, 1), cv::Vec3w(100, 200, 300))
        << filter;
  }
}

TEST(Genicam, TakesItsSettingsAndSaysWhatItCannotDo) {
  FakeRig rig(SmallRig());
  const auto error_with = [&](const CameraSettings& settings) {
    return ErrorOf([&] { rig.OpenCamera(kLeft, settings); });
  };
  EXPECT_THAT(error_with({.size = {}, .pixel_format = ParsePixelFormat("Mono12p")}),
              HasSubstr("It has Mono8, Mono16"));
  EXPECT_THAT(error_with({.size = {}, .trigger = ParseTrigger("line7")}),
              HasSubstr("Line0 and Software"));
  EXPECT_THAT(error_with({.size = {}, .gain_db = 40}), HasSubstr("0 to 10"));
  EXPECT_THAT(error_with({.size = {}, .exposure_ms = 1e-4}), HasSubstr("0.01 to 10000 ms"));

  const auto stream = rig.OpenCamera(
      kLeft,
      {.size = {}, .exposure_ms = 2.5, .gain_db = 3, .pixel_format = ParsePixelFormat("BayerRG8")});
  EXPECT_EQ(stream->State().id, "Fake 1");
  EXPECT_EQ(stream->CurrentExposure().value().time_ms, 2.5);
  guint32 gain = 0;
  arv_fake_camera_read_register(rig.sockets[kLeft].camera, ARV_FAKE_CAMERA_REGISTER_GAIN_RAW,
                                &gain);
  EXPECT_EQ(gain, 3);
  // A frame that is still in use is never filled again.
  ASSERT_TRUE(EventuallyGives(*stream, HasImage));
  const Frame first = stream->Read({}).value();
  const cv::Mat copy = first.image.clone();
  for (int i = 0; i < 20; ++i) EXPECT_NE(stream->Read({}).value().image.data, first.image.data);
  EXPECT_EQ(cv::norm(first.image, copy), 0);
  EXPECT_EQ(first.mosaic, Mosaic::kRggb);
}

TEST(Genicam, DropsIncompleteBuffersAndSaysSo) {
  FakeRig rig(SmallRig());
  const auto stream = rig.OpenCamera(kLeft, {});
  ASSERT_TRUE(EventuallyGives(*stream, HasImage));
  // Its frames then overflow their buffers.
  arv_fake_camera_write_register(rig.sockets[kLeft].camera, ARV_FAKE_CAMERA_REGISTER_HEIGHT, 2000);
  EXPECT_TRUE(EventuallyGives(*stream, [](const Frame& frame) {
    EXPECT_TRUE(frame.image.empty() || frame.image.rows == 480);
    return FaultSaying("incomplete")(frame);
  }));
  EXPECT_TRUE(EventuallyGives(*stream, HasImage));
}

TEST(Genicam, ComesBackWithItsSettingsButNotAsAnotherCamera) {
  FakeRig rig(SmallRig());
  const auto stream =
      rig.OpenCamera(kLeft, {.size = {}, .pixel_format = ParsePixelFormat("Mono16")});
  stream->SetExposure(4);
  FakeRig::Socket& socket = rig.sockets[kLeft];
  socket.plugged_in = false;
  ASSERT_TRUE(EventuallyGives(*stream, FaultSaying("not plugged in")));
  socket.serial = 7;
  socket.plugged_in = true;
  ASSERT_TRUE(EventuallyGives(*stream, FaultSaying("another camera")));
  socket.serial = 1;
  ASSERT_TRUE(EventuallyGives(*stream, [](const Frame& frame) {
    return HasImage(frame) && frame.image.depth() == CV_16U;
  }));
  EXPECT_EQ(stream->CurrentExposure().value().time_ms, 4);
}

TEST(Genicam, OnASoftwareTriggerRecoversFromAStallHoweverSlowItsFrames) {
  FakeRig rig(SmallRig());
  rig.readout_ms = 120;
  const auto source = rig.Open({.size = {}, .trigger = ParseTrigger("software")});
  for (const bool stalled : {false, true, false}) {
    rig.sockets[kLeft].stalled = stalled;
    EXPECT_TRUE(
        Eventually([&] { return source->Next({}).value().images[kLeft].empty() == stalled; }));
  }
}

TEST(Cameras, ListingSkipsWhatIsNoCameraAndSaysHowToLookOnTheNetwork) {
  const Scratch scratch;
  ReplaceFile(scratch / "video0", "no camera");
  EXPECT_TRUE(ListV4l2Cameras(scratch.Folder()).empty());
  const Outcome outcome = RunGhostboard({"cameras"});
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_THAT(outcome.err, HasSubstr("add --gige"));
}

}  // namespace ghostboard
