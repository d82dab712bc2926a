#pragma once

#include <string>
#include <string_view>

#include "core/exchange/fields.h"

namespace ghostboard {

inline bool IsZip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

/// What numpy.savez writes, compressed or not.
inline bool IsNumPyArchive(std::string_view bytes) {
  return IsZip(bytes) && bytes.find(".npy") != std::string_view::npos;
}

/// Its small arrays of numbers, each row by row under its name. Maps, points and pickled objects
/// are passed over unread. Throws InputError.
Fields ParseNumPyArchive(std::string_view bytes, const std::string& file);

}  // namespace ghostboard
