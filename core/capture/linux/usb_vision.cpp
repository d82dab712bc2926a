#include "core/capture/linux/usb_vision.h"

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>

#include "core/base/text.h"

namespace ghostboard {

std::vector<CameraEntry> ListForbiddenUsbCameras(const std::filesystem::path& root) {
  const auto line = [](const std::filesystem::path& file) {
    std::string text;
    std::getline(std::ifstream(file), text);
    return text;
  };
  const std::filesystem::path devices = root / "sys/bus/usb/devices";
  std::vector<CameraEntry> cameras;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(devices, error)) {
    // The control interface of the USB3 Vision class. "2-1:1.0" is an interface of the device
    // "2-1".
    const std::filesystem::path& interface = entry.path();
    if (line(interface / "bInterfaceClass") != "ef" ||
        line(interface / "bInterfaceSubClass") != "05" ||
        line(interface / "bInterfaceProtocol") != "00")
      continue;
    const std::string port(Split(interface.filename().string(), ":")[0]);
    const std::filesystem::path device = devices / port;
    const std::filesystem::path node =
        root /
        fmt::format("dev/bus/usb/{:0>3}/{:0>3}", line(device / "busnum"), line(device / "devnum"));
    if (access(node.c_str(), R_OK | W_OK) == 0) continue;
    const std::string name = line(device / "manufacturer") + " " + line(device / "product");
    cameras.push_back({"genicam:" + line(device / "serial"), name, "USB3Vision, port " + port,
                       fmt::format("You may not open {} ({}). Copy 70-ghostboard.rules to "
                                   "/etc/udev/rules.d, and plug the camera in again.",
                                   name, node.string())});
  }
  return cameras;
}

}  // namespace ghostboard
