#pragma once

namespace ghostboard {

/// Remedies that name a system's own tools, as whole sentences.
struct SystemAdvice {
  const char* no_display;
  const char* no_opengl;
  const char* no_temporary_room;
  const char* no_screen_picture;
  const char* no_window_there;
};

extern const SystemAdvice kAdvice;

}  // namespace ghostboard
