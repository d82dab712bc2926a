#include "core/system/user_folders.h"

#include "core/system/windows/win32.h"

namespace ghostboard {
namespace {

Path FromEnvironment(const wchar_t* variable, const Path& otherwise) {
  const Path value = FilledText(
      [&](wchar_t* text, DWORD size) { return GetEnvironmentVariableW(variable, text, size); });
  return value.empty() ? otherwise : value;
}

}  // namespace

Path HomeFolder() { return FromEnvironment(L"USERPROFILE", "."); }
Path ConfigFolder() { return FromEnvironment(L"APPDATA", HomeFolder()) / "Ghostboard"; }
Path DataFolder() { return ConfigFolder(); }
Path FolderForTemporaryFiles() {
  return FilledText([](wchar_t* text, DWORD size) { return GetTempPathW(size, text); });
}

}  // namespace ghostboard
