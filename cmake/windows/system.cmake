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
