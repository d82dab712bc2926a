#include "core/capture/genicam.h"

#include <fmt/core.h>

#include <mutex>

#include "core/base/text.h"
#include "core/capture/linux/genicam_device.h"
#include "core/capture/linux/usb_vision.h"

namespace ghostboard {
namespace {

/// Aravis's interfaces and its list of devices belong to the whole process.
std::unique_lock<std::mutex> UseInterfaces(bool gige) {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  (gige ? arv_enable_interface : arv_disable_interface)("GigEVision");
  return lock;
}

Owned<ArvCamera> FindCamera(const std::string& id, bool gige) {
  const std::unique_lock lock = UseInterfaces(gige);
  // A camera that was plugged in again is found only in a fresh list.
  arv_update_device_list();
  AravisError error;
  Owned<ArvCamera> camera(arv_camera_new(id.c_str(), error.Out()));
  const std::string failure = fmt::format("The GenICam camera '{}' cannot be opened", Excerpt(id));
  std::string remedy = fmt::format(
      "Check that it is plugged in, that no other program has it, and that you may use it; "
      "'ghostboard cameras' lists the names.{}",
      gige ? "" : " A GigE Vision camera needs --gige.");
  if (!camera) {
    for (const CameraEntry& forbidden : ListForbiddenUsbCameras())
      remedy += " " + forbidden.problem;
  }
  error.Check(failure, remedy);
  if (!camera) throw InputError(failure + ".", remedy);
  return camera;
}

}  // namespace

bool HasGenicam() { return true; }

std::vector<CameraEntry> ListGenicamCameras(bool gige) {
  const std::unique_lock lock = UseInterfaces(gige);
  arv_update_device_list();
  std::vector<CameraEntry> cameras(arv_get_n_devices());
  for (unsigned index = 0; index < cameras.size(); ++index) {
    cameras[index] = {
        "genicam:" + TextOrEmpty(arv_get_device_id(index)),
        TextOrEmpty(arv_get_device_vendor(index)) + " " + TextOrEmpty(arv_get_device_model(index)),
        TextOrEmpty(arv_get_device_protocol(index))};
    cameras[index].on_network = cameras[index].connection == "GigEVision";
  }
  std::ranges::move(ListForbiddenUsbCameras(), std::back_inserter(cameras));
  return cameras;
}

std::unique_ptr<Stream> OpenGenicam(const std::string& id, const CameraSettings& settings) {
  if (id.empty()) {
    throw InputError("'genicam:' needs a camera's name after it.",
                     "'ghostboard cameras' lists them.");
  }
  return StreamFromAravis(
      fmt::format("The camera '{}'", Excerpt(id)),
      [id, gige = settings.gige] { return FindCamera(id, gige); }, settings);
}

}  // namespace ghostboard
