find_path(GHOSTBOARD_FONT_DIR Inter-Medium.otf
          PATHS /usr/share/fonts/opentype/inter /usr/share/fonts/inter /usr/share/fonts/rsms-inter-fonts
          DOC "The folder of the Inter typeface" REQUIRED)

file(GLOB ui_sources CONFIGURE_DEPENDS ui/*.cpp)
ghostboard_module(ui SOURCES ${ui_sources}
                  PUBLIC ghostboard_guide ghostboard_exchange ghostboard_report ghostboard_render
                         PkgConfig::imgui glfw
                  PRIVATE opencv_imgproc PkgConfig::openal ${CMAKE_DL_LIBS})
target_compile_definitions(ghostboard_ui PRIVATE GHOSTBOARD_FONT_DIR="${GHOSTBOARD_FONT_DIR}")

file(GLOB flow_sources CONFIGURE_DEPENDS flows/*.cpp)
ghostboard_module(flows SOURCES ${flow_sources} PUBLIC ghostboard_train ghostboard_watch ghostboard_ui)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
ghostboard_module(cli SOURCES ${cli_sources} PUBLIC ghostboard_flows PRIVATE CLI11::CLI11)
ghostboard_compile_alone(cli/command_line.cpp)
ghostboard_compile_lightly(ui flows cli)

add_executable(ghostboard main.cpp)
target_link_libraries(ghostboard PRIVATE ghostboard_cli)

