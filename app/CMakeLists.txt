ghostboard_compile_alone(cli/command_line.cpp)

if(GHOSTBOARD_WINDOW)
  ghostboard_module(ui USES guide exchange report render PUBLIC PkgConfig::imgui glfw
                    PRIVATE opencv_imgproc ${GHOSTBOARD_FOR_UI})
  target_compile_definitions(ghostboard_ui PRIVATE GHOSTBOARD_FONT_DIR="${GHOSTBOARD_FONTS_FROM_PROGRAM}")
  ghostboard_module(flows USES ui train watch)
  ghostboard_module(cli USES flows PRIVATE CLI11::CLI11 WITHOUT no_window)
  ghostboard_compile_lightly(ui flows)
else()
  ghostboard_module(cli USES exchange report sim PRIVATE CLI11::CLI11 WITHOUT windowed)
endif()
ghostboard_compile_lightly(cli)

add_executable(ghostboard main.cpp)
target_link_libraries(ghostboard PRIVATE ghostboard_cli)
