#include "core/exchange/import.h"

#include "core/exchange/export.h"
#include "core/report/report.h"
#include "fuzz/harness.h"

/// A form feed parts two files. What is read is also exported and reported, where absurd values
/// would do their harm.
void ghostboard::Fuzz(std::string_view bytes) {
  const std::size_t part = std::min(bytes.find('\f'), bytes.size());
  Path path = FileHolding("first.txt", bytes.substr(0, part));
  if (part < bytes.size()) path.concat(",") += FileHolding("second.dat", bytes.substr(part + 1));
  const LoadedRig loaded = Import(path);
  // Those take a hundred times as long as the reading.
  if (std::hash<std::string_view>()(bytes) % 16 != 0) return;
  CalibrationReport(loaded, {});
  MakeExport(loaded, kExportTargets.at(bytes.size() % kExportTargets.size()));
}
