#include "app/ui/window/keys.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>

#include <algorithm>
#include <array>

namespace ghostboard {
namespace {

struct NamedKey {
  int code;
  Key key;
  const char* name;
};

constexpr auto kNamedKeys =
    std::to_array<NamedKey>({{GLFW_KEY_SPACE, Key::kSpace, "Space"},
                             {GLFW_KEY_ENTER, Key::kEnter, "Enter"},
                             {GLFW_KEY_KP_ENTER, Key::kEnter, "Enter"},
                             {GLFW_KEY_ESCAPE, Key::kEscape, "Esc"},
                             {GLFW_KEY_BACKSPACE, Key::kBackspace, "Backspace"},
                             {GLFW_KEY_DELETE, Key::kDelete, "Del"},
                             {GLFW_KEY_PAGE_UP, Key::kPageUp, "Page Up"},
                             {GLFW_KEY_PAGE_DOWN, Key::kPageDown, "Page Down"},
                             {GLFW_KEY_F11, Key::kF11, "F11"},
                             {GLFW_KEY_LEFT, Key::kLeftArrow, "Left arrow"},
                             {GLFW_KEY_RIGHT, Key::kRightArrow, "Right arrow"},
                             {GLFW_KEY_UP, Key::kUpArrow, "Up arrow"},
                             {GLFW_KEY_DOWN, Key::kDownArrow, "Down arrow"},
                             {GLFW_KEY_KP_ADD, Key::kPlus, "Plus"},
                             {GLFW_KEY_KP_SUBTRACT, Key::kMinus, "Minus"},
                             {GLFW_KEY_UNKNOWN, Key::kComma, "Comma"},
                             {GLFW_KEY_UNKNOWN, Key::kPeriod, "Full stop"}});

}  // namespace

std::string KeyName(Key key) {
  const auto* const named = std::ranges::find(kNamedKeys, key, &NamedKey::key);
  return named != kNamedKeys.end() ? named->name : std::string(1, static_cast<char>(key));
}

std::optional<Key> KeyOf(int code, int scancode) {
  const auto* const named = std::ranges::find(kNamedKeys, code, &NamedKey::code);
  if (named != kNamedKeys.end() && code != GLFW_KEY_UNKNOWN) return named->key;
  // GLFW's codes are places on a US keyboard. What is printed on the key overrules that.
  const char* name = glfwGetKeyName(code, scancode);
  const char printed = name != nullptr ? *name : '\0';
  if (printed >= 'a' && printed <= 'z') return static_cast<Key>(printed - 'a' + 'A');
  if (printed == '=') return Key::kPlus;
  // Plus, comma, minus, full stop, slash and the digits.
  if (printed >= '+' && printed <= '9') return static_cast<Key>(printed);
  const bool plain =
      (code >= GLFW_KEY_A && code <= GLFW_KEY_Z) || (code >= GLFW_KEY_0 && code <= GLFW_KEY_9);
  return plain ? std::optional(static_cast<Key>(code)) : std::nullopt;
}

}  // namespace ghostboard
