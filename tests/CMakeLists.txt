find_package(GTest REQUIRED)
find_package(Ceres 2.1 REQUIRED)
find_package(OpenCV REQUIRED COMPONENTS calib3d)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(ghostboard_tests ${sources})
target_link_libraries(ghostboard_tests PRIVATE ghostboard_train ghostboard_ui GTest::gmock_main Ceres::ceres
                      PkgConfig::aravis nlohmann_json::nlohmann_json opencv_aruco opencv_calib3d opencv_imgcodecs opencv_imgproc opencv_videoio)
set(GHOSTBOARD_PATIENCE_MINUTES 2 CACHE STRING "How long a test waits for anything; sanitizers need more")
math(EXPR timeout_s "${GHOSTBOARD_PATIENCE_MINUTES} * 450")
target_compile_definitions(ghostboard_tests PRIVATE GHOSTBOARD_PATIENCE_MINUTES=${GHOSTBOARD_PATIENCE_MINUTES}
                           GHOSTBOARD_PROGRAM="$<TARGET_FILE:ghostboard>"
                           GHOSTBOARD_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The work is in the libraries, so the tests themselves are built for a short compile.
target_compile_options(ghostboard_tests PRIVATE -O1)
ghostboard_use_precompiled_header(ghostboard_tests)
add_dependencies(ghostboard_tests ghostboard)

gtest_discover_tests(ghostboard_tests DISCOVERY_TIMEOUT 60 TEST_FILTER "-Window*" PROPERTIES TIMEOUT ${timeout_s})
# These press keys in real time, so they get the machine to themselves.
gtest_discover_tests(ghostboard_tests DISCOVERY_TIMEOUT 60 TEST_FILTER "Window*" PROPERTIES TIMEOUT ${timeout_s} RUN_SERIAL ON)
