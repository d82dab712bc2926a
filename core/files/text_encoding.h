#pragma once

#include <string>
#include <string_view>

namespace ghostboard {

/// Bytes as UTF-8 with \n line ends and no byte-order mark. UTF-16 is known by its mark, or by the
/// zero bytes of a text that starts in ASCII. Anything else is taken to be UTF-8 already.
std::string DecodeText(std::string bytes);

/// The bytes of the first character of a text that is not empty; 0 if they are not UTF-8.
std::size_t Utf8Length(std::string_view text);

}  // namespace ghostboard
