# The libraries that only Windows has, by the module that uses them.
set(GHOSTBOARD_FOR_SYSTEM shlwapi winmm)
set(GHOSTBOARD_FOR_CAPTURE strmiids dwmapi)
set(GHOSTBOARD_FOR_UI dsound)
set(GHOSTBOARD_FONTS_FROM_PROGRAM fonts)
set(GHOSTBOARD_VIDEO_KIND STATIC)

add_compile_definitions(_WIN32_WINNT=0x0A00 NOMINMAX)
# GCC does not align the stack for AVX here (its bug 54412), and unity batches pass 2^15 sections.
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wa,-muse-unaligned-vector-move,-mbig-obj>)
# Every thread gets the stack that it has on Linux.
add_link_options(-Wl,--stack,8388608)

# Before GCC 12.3, a path gives its text as UTF-8 but takes it as Latin-1. A copy of that header is mended.
if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12.3)
  find_file(GHOSTBOARD_PATH_HEADER bits/fs_path.h PATHS ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  file(READ ${GHOSTBOARD_PATH_HEADER} header)
  string(REPLACE "struct _UCvt : std::codecvt<wchar_t, char, std::mbstate_t>" "struct _UCvt : std::codecvt_utf8_utf16<wchar_t>"
         header "${header}")
  file(GENERATE OUTPUT generated/standard/bits/fs_path.h CONTENT "${header}")
  include_directories(BEFORE SYSTEM ${PROJECT_BINARY_DIR}/generated/standard)
endif()
