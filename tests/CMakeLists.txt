find_package(GTest REQUIRED)
find_package(Ceres 2.1 REQUIRED)
find_package(OpenCV REQUIRED COMPONENTS calib3d)
pkg_check_modules(screensaver REQUIRED IMPORTED_TARGET xcb-screensaver)
include(GoogleTest)

# Preloaded into the real program, this plays its cameras.
add_library(ghostboard_stand_ins MODULE stand_ins/industrial.cpp stand_ins/webcams.cpp)
target_include_directories(ghostboard_stand_ins PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ghostboard_stand_ins PRIVATE PkgConfig::aravis opencv_imgcodecs opencv_imgproc)
target_compile_options(ghostboard_stand_ins PRIVATE -O1)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/stand_ins/[^/]*$")
add_executable(ghostboard_tests ${sources})
target_link_libraries(ghostboard_tests PRIVATE ghostboard_train ghostboard_ui ghostboard_watch GTest::gmock_main Ceres::ceres
                      PkgConfig::aravis PkgConfig::desktop PkgConfig::screensaver nlohmann_json::nlohmann_json ${GHOSTBOARD_ARUCO} opencv_calib3d opencv_imgcodecs opencv_imgproc opencv_videoio)
set(GHOSTBOARD_PATIENCE_MINUTES 2 CACHE STRING "How long a test waits for anything; sanitizers need more")
math(EXPR timeout_s "${GHOSTBOARD_PATIENCE_MINUTES} * 450")
target_compile_definitions(ghostboard_tests PRIVATE GHOSTBOARD_PATIENCE_MINUTES=${GHOSTBOARD_PATIENCE_MINUTES}
                           GHOSTBOARD_PROGRAM="$<TARGET_FILE:ghostboard>"
                           GHOSTBOARD_STAND_INS="$<TARGET_FILE:ghostboard_stand_ins>"
                           GHOSTBOARD_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The work is in the libraries, so the tests themselves are built for a short compile.
target_compile_options(ghostboard_tests PRIVATE ${GHOSTBOARD_LIGHTLY})
ghostboard_use_precompiled_header(ghostboard_tests)
add_dependencies(ghostboard_tests ghostboard ghostboard_stand_ins)

gtest_discover_tests(ghostboard_tests DISCOVERY_TIMEOUT 60 TEST_FILTER "-Window*:StandIn*" PROPERTIES TIMEOUT ${timeout_s})
# These press keys or give frames in real time, so they get the machine to themselves.
gtest_discover_tests(ghostboard_tests DISCOVERY_TIMEOUT 60 TEST_FILTER "Window*:StandIn*" PROPERTIES TIMEOUT ${timeout_s} RUN_SERIAL ON)
