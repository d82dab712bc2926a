#include "core/exchange/numpy_archive.h"

#include <fmt/core.h>
#include <zip.h>

#include <cstring>
#include <memory>

#include "core/base/error.h"
#include "core/exchange/syntax.h"

namespace ghostboard {
namespace {

[[noreturn]] void RejectArchive(const std::string& file) {
  throw InputError(file + " is a damaged NumPy archive.", "Copy or save it again.");
}

template <typename Number>
std::vector<double> StoredNumbers(std::string_view bytes) {
  std::vector<double> numbers;
  for (Number number{}; bytes.size() >= sizeof number; bytes.remove_prefix(sizeof number)) {
    std::memcpy(&number, bytes.data(), sizeof number);
    numbers.push_back(static_cast<double>(number));
  }
  return numbers;
}

/// A .npy file is a mark, a version, the length of a Python dictionary, that, and the values.
void AddNumPyArray(std::string_view bytes, const std::string& name, Fields& fields) {
  const std::size_t start = bytes.find('{');
  const std::size_t end = bytes.find('\n', start);
  if (!bytes.starts_with("\x93NUMPY") || end == std::string_view::npos)
    RejectArchive(fields.File());
  const Fields header = ParsePythonDictionary(bytes.substr(start, end - start), fields.File());
  const std::string type = header.Text("descr");
  bytes.remove_prefix(end + 1);
  const std::vector<double> numbers = type == "<f8"   ? StoredNumbers<double>(bytes)
                                      : type == "<f4" ? StoredNumbers<float>(bytes)
                                      : type == "<i8" ? StoredNumbers<std::int64_t>(bytes)
                                      : type == "<i4" ? StoredNumbers<std::int32_t>(bytes)
                                                      : std::vector<double>();
  // Of what is read here, only a 3 by 3 matrix depends on the order.
  const bool transposed = header.Text("fortran_order") == "True" && numbers.size() == 9;
  for (std::size_t i = 0; i < numbers.size(); ++i)
    fields.Add(name, fmt::format("{}", numbers[transposed ? i % 3 * 3 + i / 3 : i]));
}

}  // namespace

Fields ParseNumPyArchive(std::string_view bytes, const std::string& file) {
  constexpr zip_int64_t kMostArrays = 1000;
  constexpr zip_uint64_t kMostArrayBytes = 1024;
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  const std::unique_ptr<zip_t, decltype(&zip_discard)> archive(
      zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
  if (!archive) {
    zip_source_free(source);
    RejectArchive(file);
  }
  const zip_int64_t count = zip_get_num_entries(archive.get(), 0);
  if (count > kMostArrays) {
    throw InputError(fmt::format("{} holds more than the limit of {} arrays.", file, kMostArrays),
                     "Save the calibration by itself.");
  }
  Fields fields(file);
  for (zip_int64_t index = 0; index < count; ++index) {
    zip_stat_t entry{};
    if (zip_stat_index(archive.get(), index, 0, &entry) != 0) RejectArchive(file);
    const std::string name = entry.name;
    if (!name.ends_with(".npy") || entry.size > kMostArrayBytes) continue;
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> stream(
        zip_fopen_index(archive.get(), index, 0), zip_fclose);
    // Reading past the end makes the library compare the checksum.
    std::string content(entry.size + 1, '\0');
    if (!stream ||
        zip_fread(stream.get(), content.data(), entry.size) != static_cast<int>(entry.size) ||
        zip_fread(stream.get(), &content.back(), 1) != 0)
      RejectArchive(file);
    content.pop_back();
    AddNumPyArray(content, name.substr(0, name.rfind('.')), fields);
  }
  return fields;
}

}  // namespace ghostboard
