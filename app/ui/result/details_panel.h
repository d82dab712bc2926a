#pragma once

#include <memory>

#include "app/ui/widgets/ui.h"
#include "core/base/text.h"
#include "core/solve/calibration.h"

namespace ghostboard {

/// The expert's figures, at the right of the room.
class DetailsPanel {
 public:
  void Draw(const Ui& ui, const Box& room, const std::shared_ptr<const Calibration>& calibration,
            int camera_count);

 private:
  std::shared_ptr<const Calibration> described_;
  TextRows figures_;
  TextRows cameras_;
};

// These lay out inside a Panel.
void DrawFindings(const Theme& theme, const Calibration& calibration);
/// The first column holds names, and is that wide at 1080p.
void DrawRows(const Theme& theme, const char* name, const TextRows& rows, float names_width);

}  // namespace ghostboard
