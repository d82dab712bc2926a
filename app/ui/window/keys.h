#pragma once

#include <array>
#include <optional>
#include <string>

namespace ghostboard {

/// The keys that Ghostboard uses. One that types a character, in the keyboard's own layout, has
/// that character's ASCII code as its value.
enum class Key {
  kSpace = ' ',
  kPlus = '+',
  kComma = ',',
  kMinus = '-',
  kPeriod = '.',
  kOne = '1',
  kTwo = '2',
  kThree = '3',
  kFour = '4',
  kFive = '5',
  kSix = '6',
  kSeven = '7',
  kEight = '8',
  kNine = '9',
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

/// For the entries of a list, in its order.
inline constexpr std::array kNumberKeys = {Key::kOne,   Key::kTwo,   Key::kThree,
                                           Key::kFour,  Key::kFive,  Key::kSix,
                                           Key::kSeven, Key::kEight, Key::kNine};

std::string KeyName(Key key);

/// From GLFW's description of a key press.
std::optional<Key> KeyOf(int code, int scancode);

}  // namespace ghostboard
