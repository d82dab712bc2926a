# Most of a file's compile time goes into reading Eigen and the standard library, and into
# instantiating the same templates as its neighbours. One precompiled header saves the first and
# unity batches save the second. -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON and -DCMAKE_UNITY_BUILD=OFF
# turn them off.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile several files of a module as one")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 8 CACHE STRING "Files in a batch; 0 for a whole module")

if(NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
  # Some libraries ask for this flag. It defines a macro that the header reads, so all must have it.
  add_compile_options(-pthread)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/precompiled.cpp CONTENT "")
  add_library(ghostboard_precompiled OBJECT ${PROJECT_BINARY_DIR}/generated/precompiled.cpp)
  target_link_libraries(ghostboard_precompiled PRIVATE Eigen3::Eigen fmt::fmt opencv_core)
  target_precompile_headers(ghostboard_precompiled PRIVATE ${CMAKE_CURRENT_LIST_DIR}/precompiled.h)
endif()

# From GCC 13, -O2 sets two switches on x86 that -O1 has to repeat, or it cannot use that header.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-munroll-only-small-loops GHOSTBOARD_HAS_SMALL_LOOPS)
set(GHOSTBOARD_LIGHTLY -O1)
if(GHOSTBOARD_HAS_SMALL_LOOPS AND TARGET ghostboard_precompiled)
  list(APPEND GHOSTBOARD_LIGHTLY -munroll-only-small-loops -mvzeroupper)
endif()

function(ghostboard_use_precompiled_header target)
  if(TARGET ghostboard_precompiled)
    target_precompile_headers(${target} REUSE_FROM ghostboard_precompiled)
  endif()
endfunction()

# ghostboard_compile_alone(<file>...) keeps slow files out of the batches, so that an edit to a
# neighbour does not wait for them. A module that is compiled whole stays whole.
function(ghostboard_compile_alone)
  if(CMAKE_UNITY_BUILD_BATCH_SIZE GREATER 0)
    set_source_files_properties(${ARGN} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endfunction()

# ghostboard_compile_lightly(<module>...) is for modules with no inner loops of their own. They are
# optimised less, and so can have larger batches.
function(ghostboard_compile_lightly)
  foreach(name IN LISTS ARGN)
    target_compile_options(ghostboard_${name} PRIVATE "$<$<CONFIG:Release>:${GHOSTBOARD_LIGHTLY}>")
    # A compiler that still cannot use the precompiled header reads its text instead.
    target_include_directories(ghostboard_${name} SYSTEM PRIVATE ${OpenCV_INCLUDE_DIRS})
    math(EXPR batch_size "${CMAKE_UNITY_BUILD_BATCH_SIZE} * 3 / 2")
    set_target_properties(ghostboard_${name} PROPERTIES UNITY_BUILD_BATCH_SIZE ${batch_size})
  endforeach()
endfunction()
