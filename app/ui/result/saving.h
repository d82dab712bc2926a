#pragma once

#include "app/ui/window/shell.h"
#include "core/result/calibration_file.h"

// The dialogs that put a result into files.
namespace ghostboard {

/// Where a result's files go.
struct SavePlace {
  Path folder;
  bool may_browse = true;  ///< Otherwise they go there unasked: a visitor sees no other folder.
  Path pairs{};  ///< The workspace that holds the result's images, if they can be handed on.
};

/// These return where, unless the user backed out.
std::optional<Path> SaveInto(Shell& shell, const SavePlace& place, const std::string& heading,
                             const std::string& name, const std::string& bytes);
std::optional<Path> SaveCalibrationAs(Shell& shell, const Calibration& calibration,
                                      const Path& folder);

/// Asks for a format and a folder, and tells what the user has to know of the files.
void ExportCalibration(Shell& shell, const LoadedRig& loaded, const SavePlace& place);

/// Asks for a note and a file. `make` gives the page from the notes, on another thread.
void SaveReport(Shell& shell, const SavePlace& place, const std::string& name,
                const std::function<std::string(const std::vector<std::string>&)>& make);
void SaveCalibrationReport(Shell& shell, const Calibration& calibration,
                           std::optional<double> accuracy_um, const SavePlace& place);

inline LoadedRig AsLoaded(const Calibration& calibration) {
  return {.rig = calibration.rig, .has_pose = true, .calibration = calibration};
}

}  // namespace ghostboard
