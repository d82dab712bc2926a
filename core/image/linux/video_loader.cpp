#include "core/image/video_loader.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>

#include "core/base/error.h"
#include "core/system/process.h"

namespace ghostboard {

const VideoLibrary& LoadVideoLibrary() {
  static const VideoLibrary& library = []() -> const VideoLibrary& {
    std::error_code error;
    const Path folder = ProgramFolder();
    Path file = folder / GHOSTBOARD_VIDEO_MODULE;
    if (!std::filesystem::exists(file, error))
      file = folder / GHOSTBOARD_MODULES_FROM_PROGRAM / GHOSTBOARD_VIDEO_MODULE;
    auto* const module = dlopen(file.c_str(), RTLD_LAZY);
    auto* const entry = module == nullptr ? nullptr : dlsym(module, "GhostboardVideoLibrary");
    if (entry == nullptr) {
      throw InputError(fmt::format("Videos and the rarer image formats need a part of Ghostboard "
                                   "that cannot be loaded: {}.",
                                   dlerror()),
                       "Install Ghostboard again, or keep " GHOSTBOARD_VIDEO_MODULE
                       " beside the program.");
    }
    return *reinterpret_cast<decltype(&GhostboardVideoLibrary)>(entry)();
  }();
  return library;
}

}  // namespace ghostboard
