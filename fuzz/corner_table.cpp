#include "core/observe/corner_table.h"

#include "fuzz/harness.h"

void ghostboard::Fuzz(std::string_view bytes) {
  ReadCornerTable(FileHolding("corners.vnl", bytes), {.columns = 3, .rows = 3, .pitch_mm = 10},
                  {{{640, 480}, {640, 480}}});
}
