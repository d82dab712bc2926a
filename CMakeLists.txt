cmake_minimum_required(VERSION 3.20)
project(Ghostboard VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Guided stereo calibration for digital image correlation")

option(GHOSTBOARD_TESTS "Build the tests" OFF)
option(GHOSTBOARD_BENCHMARKS "Build the benchmarks" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/dependencies.cmake)
include(cmake/modules.cmake)

add_subdirectory(core)
add_subdirectory(render)
add_subdirectory(app)
if(GHOSTBOARD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(GHOSTBOARD_BENCHMARKS)
  add_subdirectory(bench)
endif()
