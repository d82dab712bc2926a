#pragma once

#include <string>

namespace ghostboard {

/// Bytes as UTF-8 with \n line ends and no byte-order mark. UTF-16 is known by its mark, or by the
/// zero bytes of a text that starts in ASCII. Anything else is taken to be UTF-8 already.
std::string DecodeText(std::string bytes);

}  // namespace ghostboard
