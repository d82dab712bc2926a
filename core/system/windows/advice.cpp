#include "core/system/advice.h"

namespace ghostboard {

const SystemAdvice kAdvice = {
    .no_display = "Run this on a desktop.",
    .no_opengl =
        "Install the graphics card's own driver, or put Mesa's opengl32.dll and its companions "
        "beside ghostboard.exe. Remote Desktop may hide the card.",
    .no_temporary_room = "Make room there, or set TMP to another place.",
    .no_screen_picture = "That needs a desktop that is unlocked and, if remote, not minimised.",
    .no_window_there = "Show your camera program's live views first."};

}  // namespace ghostboard
