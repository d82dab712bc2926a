// Has Aravis list and open two of its own fake cameras, and nothing else. Their registers last from
// one connection to the next, and a trigger line runs between them.

#include <arv.h>

#include <map>
#include <memory>
#include <thread>
#include <utility>

#include "tests/stand_ins/preloaded.h"

namespace ghostboard::stand_in {
namespace {

constexpr std::array kIds = {"Stand-in-1", "Stand-in-2"};

struct Connection {
  int index = 0;
  ArvFakeCamera* camera = nullptr;
  Picture picture{};
  int pulses_seen = 0;
  std::map<ArvBuffer*, const void*> memory{};
};

std::array<std::atomic<int>, 2> pulses_sent{};

void SaveRegisters(const Connection& connection) {
  Registers& registers = Shared().industrial.at(connection.index).registers;
  for (guint32 i = 0; i < registers.size(); ++i)
    arv_fake_camera_read_register(connection.camera, kFirstRegister + 4 * i, &registers[i]);
}

/// Aravis's fake stream runs freely whatever it is told, so the waiting is done here.
bool AwaitTrigger(Connection& connection) {
  ArvFakeCamera* camera = connection.camera;
  const auto has_come = [&] {
    if (arv_fake_camera_is_in_software_trigger_mode(camera) != 0)
      return arv_fake_camera_check_and_acknowledge_software_trigger(camera) != 0;
    const int sent = pulses_sent.at(1 - connection.index);
    return arv_fake_camera_is_in_free_running_mode(camera) != 0 ||
           std::exchange(connection.pulses_seen, sent) != sent;
  };
  while (!has_come()) {
    if (arv_fake_camera_get_acquisition_status(camera) == 0) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return true;
}

void Fill(ArvBuffer* buffer, Connection& connection, ArvPixelFormat format) {
  Industrial& shared = Shared().industrial.at(connection.index);
  SaveRegisters(connection);
  if (!AwaitTrigger(connection)) return;
  if (shared[kLineMode + 4] == 1 && shared[kLineSource + 4] == 1)
    ++pulses_sent.at(connection.index);
  ++shared.frames;
  arv_buffer_set_system_timestamp(buffer, 1000 * g_get_real_time());
  const void* data = arv_buffer_get_data(buffer, nullptr);
  if (connection.memory.emplace(buffer, data).first->second != data)
    shared.buffer_was_reused = true;
  const cv::Size size(arv_buffer_get_image_width(buffer), arv_buffer_get_image_height(buffer));
  connection.picture.Follow(Shared().scenes.at(connection.index), size);
  const bool bytes = ARV_PIXEL_FORMAT_BIT_PER_PIXEL(format) == 8;
  cv::Mat pixels(size, bytes ? CV_8U : CV_16U, const_cast<void*>(data));
  connection.picture.grey.convertTo(pixels, pixels.type(), bytes ? 1 : 257);
}

}  // namespace

void UpdateDeviceList() __asm__("arv_update_device_list");
unsigned DeviceCount() __asm__("arv_get_n_devices");
const char* DeviceId(unsigned index) __asm__("arv_get_device_id");
const char* DeviceVendor(unsigned index) __asm__("arv_get_device_vendor");
const char* DeviceModel(unsigned index) __asm__("arv_get_device_model");
const char* DeviceProtocol(unsigned index) __asm__("arv_get_device_protocol");
ArvCamera* NewCamera(const char* id, GError** error) __asm__("arv_camera_new");

void UpdateDeviceList() {}
unsigned DeviceCount() { return Shared().industrial[0].present ? 2 : 0; }
const char* DeviceId(unsigned index) { return kIds.at(index); }
const char* DeviceVendor(unsigned /*index*/) { return "Aravis"; }
const char* DeviceModel(unsigned /*index*/) { return "Fake"; }
const char* DeviceProtocol(unsigned /*index*/) { return "USB3Vision"; }

ArvCamera* NewCamera(const char* id, GError** error) {
  const auto index = static_cast<int>(std::ranges::find(kIds, std::string_view(id)) - kIds.begin());
  if (index == 2 || !Shared().industrial.at(index).present) return nullptr;
  static const bool kDescribed =
      (arv_set_fake_camera_genicam_filename((Folder() + "/camera.xml").c_str()), true);
  std::ignore = kDescribed;
  ArvDevice* device = arv_fake_device_new(std::to_string(index + 1).c_str(), nullptr);
  auto* connection =
      new Connection{index, arv_fake_device_get_fake_camera(ARV_FAKE_DEVICE(device))};
  connection->pulses_seen = pulses_sent.at(1 - index);
  const Registers& registers = Shared().industrial.at(index).registers;
  for (guint32 i = 0; i < registers.size(); ++i)
    arv_fake_camera_write_register(connection->camera, kFirstRegister + 4 * i, registers[i]);
  arv_fake_camera_set_trigger_frequency(connection->camera, 500);
  arv_fake_camera_set_fill_pattern(
      connection->camera,
      [](ArvBuffer* buffer, void* data, guint32, guint32, ArvPixelFormat format) {
        Fill(buffer, *static_cast<Connection*>(data), format);
      },
      connection);
  g_object_weak_ref(
      G_OBJECT(connection->camera),
      [](void* data, GObject*) {
        SaveRegisters(*std::unique_ptr<Connection>(static_cast<Connection*>(data)));
      },
      connection);
  ArvCamera* camera = arv_camera_new_with_device(device, error);
  g_object_unref(device);
  return camera;
}

}  // namespace ghostboard::stand_in
