#include "core/capture/linux/genicam_loan.h"

#include "core/base/text.h"
#include "core/capture/live_stream.h"

namespace ghostboard {

void GenicamLoan::Reopen() {
  // A camera has one owner at a time.
  camera_.reset();
  Owned<ArvCamera> camera = open_();
  AravisError error;
  std::string id;
  for (const auto part : {arv_camera_get_model_name, arv_camera_get_device_serial_number})
    id += TextOrEmpty(part(camera.get(), error.Out())) + " ";
  RequireSameCamera(name, id_, std::string(Trim(id)));
  // A program that crashed may have left it running, and its settings locked.
  arv_camera_stop_acquisition(camera.get(), error.Out());
  camera_ = std::move(camera);
}

Owned<ArvCamera> GenicamLoan::Connect() {
  Reopen();
  ++connections;
  if (found_)
    found_->Restore(camera_.get());
  else
    found_.emplace(camera_.get());
  return Owned<ArvCamera>(g_object_ref(camera_.get()));
}

GenicamLoan::~GenicamLoan() {
  if (!found_) return;
  // On a dead connection, each feature would wait out its own retries.
  if (camera_ && ReadFeature(camera_.get(), "Width") && found_->Restore(camera_.get()).empty())
    return;
  try {
    Reopen();
    changes_ = found_->Restore(camera_.get());
  } catch (const InputError&) {
    camera_.reset();
  }
  ReportLeftChanged(settings, name, changes_);
}

}  // namespace ghostboard
