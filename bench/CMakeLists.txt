find_package(OpenCV REQUIRED COMPONENTS calib3d)
find_library(GHOSTBOARD_MRGINGHAM mrgingham REQUIRED)

# Each .cpp file here is one benchmark: points.cpp is run as ./run bench points. experiments/ has those of
# Tan et al. and the rival planners, which exist only to be compared against.
file(GLOB sources CONFIGURE_DEPENDS *.cpp experiments/*.cpp)
add_executable(ghostboard_bench ${sources})
target_link_libraries(ghostboard_bench PRIVATE ghostboard_sim ghostboard_ui opencv_calib3d opencv_imgproc
                      PkgConfig::desktop ${GHOSTBOARD_MRGINGHAM})
target_compile_definitions(ghostboard_bench PRIVATE GHOSTBOARD_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           GHOSTBOARD_PROGRAM="$<TARGET_FILE:ghostboard>")
target_compile_options(ghostboard_bench PRIVATE -Wall -Wextra -Wconversion)
ghostboard_use_precompiled_header(ghostboard_bench)
add_dependencies(ghostboard_bench ghostboard)

add_library(ghostboard_wine_webcams SHARED wine/webcams.cpp)
set_target_properties(ghostboard_wine_webcams PROPERTIES OUTPUT_NAME v4l2 SOVERSION 0)
