ghostboard_compile_alone(cli/command_line.cpp)

if(GHOSTBOARD_WINDOW)
  find_path(GHOSTBOARD_FONT_DIR Inter-Medium.otf
            PATHS /usr/share/fonts/opentype/inter /usr/share/fonts/inter /usr/share/fonts/rsms-inter-fonts
            DOC "The folder of the Inter typeface" REQUIRED)
  ghostboard_module(ui USES guide exchange report render PUBLIC PkgConfig::imgui glfw
                    PRIVATE opencv_imgproc PkgConfig::openal ${CMAKE_DL_LIBS})
  target_compile_definitions(ghostboard_ui PRIVATE GHOSTBOARD_FONT_DIR="${GHOSTBOARD_FONT_DIR}")
  ghostboard_module(flows USES ui train watch)
  ghostboard_module(cli USES flows PRIVATE CLI11::CLI11 WITHOUT no_window)
  ghostboard_compile_lightly(ui flows)
else()
  ghostboard_module(cli USES exchange report sim PRIVATE CLI11::CLI11 WITHOUT windowed)
endif()
ghostboard_compile_lightly(cli)

add_executable(ghostboard main.cpp)
target_link_libraries(ghostboard PRIVATE ghostboard_cli)
