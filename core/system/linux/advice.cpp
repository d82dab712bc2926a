#include "core/system/advice.h"

namespace ghostboard {

const SystemAdvice kAdvice = {
    .no_display = "Run this on a desktop, over 'ssh -X' or under xvfb-run.",
    .no_opengl =
        "Update the graphics driver, or install libgl1-mesa-dri and set LIBGL_ALWAYS_SOFTWARE=1.",
    .no_temporary_room = "Make room there, or set TMPDIR to another place.",
    .no_screen_picture = "That needs an X11 desktop with 24-bit colour, not Wayland.",
    .no_window_there =
        "Show your camera program's live views first. Under Wayland only X11 programs can be "
        "seen."};

}  // namespace ghostboard
