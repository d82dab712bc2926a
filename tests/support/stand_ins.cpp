#include "tests/support/stand_ins.h"

#include <fmt/core.h>
#include <linux/videodev2.h>

#include "core/capture/linux/aravis.h"

namespace ghostboard {
namespace {

std::string RegisterXml(const std::string& name, std::uint32_t address,
                        const std::string& index = "") {
  return fmt::format(
      "<IntReg "
      "Name='{}Register'><Address>{:#x}</Address>{}<Length>4</Length><AccessMode>RW</AccessMode>"
      "<pPort>Device</pPort><Sign>Unsigned</Sign><Endianess>BigEndian</Endianess></IntReg>",
      name, address, index);
}

std::string EnumerationXml(const std::string& name, const std::vector<std::string>& entries) {
  std::string xml = fmt::format("<Enumeration Name='{}'>", name);
  for (int i = 0; i < Count(entries); ++i)
    xml += fmt::format("<EnumEntry Name='{}'><Value>{}</Value></EnumEntry>", entries[i], i);
  return xml + fmt::format("<pValue>{}Register</pValue></Enumeration>", name);
}

std::string AddedFeaturesXml() {
  using namespace stand_in;
  const std::string by_line = "<pIndex Offset='4'>LineSelectorRegister</pIndex>";
  return EnumerationXml("ExposureAuto", {"Off", "Continuous"}) +
         RegisterXml("ExposureAuto", kExposureAuto) +
         EnumerationXml("TriggerOverlap", {"Off", "ReadOut"}) +
         RegisterXml("TriggerOverlap", kTriggerOverlap) +
         EnumerationXml("LineSelector", {"Line0", "Line1"}) + RegisterXml("LineSelector", 0x40c) +
         EnumerationXml("LineMode", {"Input", "Output"}) +
         RegisterXml("LineMode", kLineMode, by_line) +
         EnumerationXml("LineSource", {"Off", "ExposureActive"}) +
         RegisterXml("LineSource", kLineSource, by_line) +
         "<Boolean Name='ReverseX'><pValue>ReverseXRegister</pValue></Boolean>" +
         RegisterXml("ReverseX", kReverseX);
}

}  // namespace

StandIns::StandIns(const std::vector<stand_in::Model>& webcams)
    : state_(*new(&stand_in::MapState(folder_.Folder())) stand_in::State) {
  CreateFolder(folder_ / "dev");
  for (int i = 0; i < Count(webcams); ++i) {
    WebcamAt(i).model = webcams[i];
    WebcamAt(i).scene = i % 2;
    WebcamAt(i).settings.format = V4L2_PIX_FMT_YUYV;
    for (const int node : {2 * i, 2 * i + 1})
      ReplaceFile(folder_ / fmt::format("dev/video{}", node), "");
  }
  Mark();
}

void StandIns::PlugInIndustrial() {
  const Owned<ArvFakeCamera> fresh(arv_fake_camera_new("0"));
  std::size_t size = 0;
  const char* text = arv_fake_camera_get_genicam_xml(fresh.get(), &size);
  std::string xml(text, size);
  ReplaceFile(folder_ / "camera.xml",
              xml.insert(xml.rfind("</RegisterDescription>"), AddedFeaturesXml()));
  for (stand_in::Industrial& camera : state_.industrial) {
    camera.present = true;
    for (guint32 i = 0; i < camera.registers.size(); ++i)
      arv_fake_camera_read_register(fresh.get(), stand_in::kFirstRegister + 4 * i,
                                    &camera.registers[i]);
    camera[ARV_FAKE_CAMERA_REGISTER_WIDTH] = 640;
    camera[ARV_FAKE_CAMERA_REGISTER_HEIGHT] = 480;
    camera[ARV_FAKE_CAMERA_REGISTER_GAIN_MODE] = 2;
    camera[stand_in::kExposureAuto] = 1;
  }
  Mark();
}

void StandIns::Show(const Stereo<cv::Mat>& scenes) {
  for (const int side : kSides) {
    stand_in::Scene& scene = state_.scenes[side];
    ++scene.serial;
    scene.width = scenes[side].cols;
    scene.height = scenes[side].rows;
    scenes[side].copyTo(cv::Mat(scenes[side].size(), CV_8U, scene.pixels.data()));
    ++scene.serial;
  }
}

std::vector<std::string> StandIns::Command(const std::vector<std::string>& arguments) const {
  std::vector<std::string> command = {
      "env", "LD_PRELOAD=" GHOSTBOARD_STAND_INS,
      fmt::format("{}={}", stand_in::kFolderVariable, folder_.Folder().string()),
      GHOSTBOARD_PROGRAM};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return command;
}

Outcome StandIns::Test(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"cameras", "--test", "--seconds", "0.7"});
  return Process(Command(arguments)).Wait();
}

StandIns::AllSettings StandIns::Settings() const {
  AllSettings settings;
  for (const stand_in::Webcam& webcam : state_.webcams) settings.first.push_back(webcam.settings);
  for (const stand_in::Industrial& camera : state_.industrial)
    settings.second.push_back(camera.registers);
  return settings;
}

}  // namespace ghostboard
