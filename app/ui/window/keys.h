#pragma once

#include <optional>
#include <string>

namespace ghostboard {

/// The keys that Ghostboard uses. Those with a character are what the keyboard's layout types.
enum class Key {
  kSpace = ' ',
  kPlus = '+',
  kComma = ',',
  kMinus = '-',
  kPeriod = '.',
  kOne = '1',  ///< The other digits follow it.
  kQuestion = '?',
  kA = 'A',
  kC = 'C',
  kD = 'D',
  kE = 'E',
  kF = 'F',
  kI = 'I',
  kJ = 'J',
  kK = 'K',
  kL = 'L',
  kM = 'M',
  kN = 'N',
  kP = 'P',
  kQ = 'Q',
  kR = 'R',
  kS = 'S',
  kT = 'T',
  kU = 'U',
  kV = 'V',
  kW = 'W',
  kX = 'X',
  kEnter = 256,
  kEscape,
  kBackspace,
  kDelete,
  kPageUp,
  kPageDown,
  kF11,
  kLeftArrow,
  kRightArrow,
  kUpArrow,
  kDownArrow,
};

/// The key "1" for index 0.
inline Key NumberKey(int index) { return static_cast<Key>(static_cast<int>(Key::kOne) + index); }

std::string KeyName(Key key);

/// From GLFW's description of a key press.
std::optional<Key> KeyOf(int code, int scancode);

}  // namespace ghostboard
