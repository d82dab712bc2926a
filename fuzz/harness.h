#pragma once

#include <cstdint>
#include <fstream>
#include <string_view>

#include "core/base/error.h"
#include "core/files/new_folders.h"

// A fuzzer defines Fuzz and includes this once. Anything but a result or an InputError is a fault.
namespace ghostboard {

void Fuzz(std::string_view bytes);

/// In a folder of this process's own.
inline Path FileHolding(const std::string& name, std::string_view bytes) {
  static const TemporaryFolder kFolder;
  std::ofstream(kFolder / name, std::ios::binary) << bytes;
  return kFolder / name;
}

}  // namespace ghostboard

// NOLINTNEXTLINE(misc-definitions-in-headers)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    ghostboard::Fuzz({reinterpret_cast<const char*>(data), size});
  } catch (const ghostboard::InputError&) {
    return 0;
  }
  return 0;
}
