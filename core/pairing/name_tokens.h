#pragma once

#include <compare>
#include <string>
#include <string_view>
#include <vector>

namespace ghostboard {

/// A word in lower case, or a number without its leading zeros.
struct Token {
  bool is_number = false;
  std::string text;
  int length = 0;  ///< As it was written, zeros and all. It takes no part in comparisons.

  bool operator==(const Token& other) const {
    return is_number == other.is_number && text == other.text;
  }
  /// Numbers come first, in the order of their values.
  std::strong_ordering operator<=>(const Token& other) const;
};

using Tokens = std::vector<Token>;

/// The words and numbers of a path, without its extension: "camLeft/Img_007.TIF" gives
/// cam, left, img, 7.
Tokens NameTokens(std::string_view name);

}  // namespace ghostboard
