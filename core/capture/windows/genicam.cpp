#include "core/capture/genicam.h"

namespace ghostboard {

bool HasGenicam() { return false; }

std::vector<CameraEntry> ListGenicamCameras(bool /*gige*/) { return {}; }

std::unique_ptr<Stream> OpenGenicam(const std::string& /*id*/, const CameraSettings& /*settings*/) {
  throw InputError("The Windows build cannot open GenICam cameras.", kInsteadOfGenicam);
}

}  // namespace ghostboard
