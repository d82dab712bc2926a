# Each module may use only those above it. The virtual rig comes late, so that its truth cannot
# reach detection, solving, planning or guidance.
function(core_module name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  ghostboard_module(${name} SOURCES ${sources} ${ARGN})
endfunction()

ghostboard_compile_alone(geometry/linear_algebra.cpp geometry/dense_kernels.cpp verify/pose_correction.cpp)

core_module(base PUBLIC fmt::fmt Threads::Threads)
core_module(geometry PUBLIC ghostboard_base Eigen3::Eigen)
core_module(target PUBLIC ghostboard_geometry PRIVATE opencv_aruco)
core_module(detect PUBLIC ghostboard_target opencv_core PRIVATE opencv_imgproc)
target_compile_options(ghostboard_detect PRIVATE $<$<CONFIG:Release>:-O3>)
core_module(solve PUBLIC ghostboard_target)
core_module(plan PUBLIC ghostboard_solve)

# Loaded when it is first needed: see video/video_library.h.
add_library(ghostboard_video MODULE video/video_frames.cpp video/video_module.cpp)
set_target_properties(ghostboard_video PROPERTIES PREFIX "" OUTPUT_NAME ghostboard-video
                                                  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(ghostboard_video PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ghostboard_video PRIVATE opencv_imgcodecs opencv_videoio PkgConfig::ffmpeg)
target_compile_options(ghostboard_video PRIVATE -Wall -Wextra -Wconversion)

core_module(capture PUBLIC ghostboard_geometry opencv_core
                    PRIVATE opencv_imgproc PkgConfig::jpeg PkgConfig::aravis PkgConfig::desktop ${CMAKE_DL_LIBS})
file(RELATIVE_PATH modules_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/ghostboard)
set_source_files_properties(capture/video_loader.cpp PROPERTIES COMPILE_DEFINITIONS
  "GHOSTBOARD_VIDEO_MODULE=\"ghostboard-video.so\";GHOSTBOARD_MODULES_FROM_PROGRAM=\"${modules_from_program}\"")
add_dependencies(ghostboard_capture ghostboard_video)
core_module(io PUBLIC ghostboard_plan ghostboard_detect ghostboard_capture
               PRIVATE opencv_imgproc nlohmann_json::nlohmann_json pugixml PkgConfig::cairo
                       PkgConfig::images ${GHOSTBOARD_TIFFXX})
core_module(exchange PUBLIC ghostboard_io PRIVATE yaml-cpp pugixml PkgConfig::zip)
core_module(verify PUBLIC ghostboard_io PRIVATE opencv_features2d opencv_imgproc nlohmann_json::nlohmann_json)
core_module(report PUBLIC ghostboard_verify)
core_module(guide PUBLIC ghostboard_io PRIVATE opencv_imgproc)
foreach(module report guide)
  target_compile_definitions(ghostboard_${module} PUBLIC GHOSTBOARD_VERSION="${PROJECT_VERSION}")
endforeach()
core_module(watch PUBLIC ghostboard_guide PRIVATE opencv_imgproc)
core_module(sim PUBLIC ghostboard_guide PRIVATE opencv_imgproc nlohmann_json::nlohmann_json)
core_module(train PUBLIC ghostboard_sim PRIVATE nlohmann_json::nlohmann_json)

ghostboard_compile_lightly(exchange report watch train)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND CMAKE_BUILD_TYPE STREQUAL Release)
  # Eigen is renamed in this copy, so that the linker cannot give its code to any other caller.
  add_library(ghostboard_avx2 OBJECT geometry/dense_kernels.cpp)
  set_target_properties(ghostboard_avx2 PROPERTIES UNITY_BUILD OFF)
  target_include_directories(ghostboard_avx2 PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(ghostboard_avx2 PRIVATE Eigen3::Eigen)
  target_compile_options(ghostboard_avx2 PRIVATE -mavx2 -mfma)
  target_compile_definitions(ghostboard_avx2 PRIVATE GHOSTBOARD_FOR_AVX2 Eigen=EigenForAvx2)
  target_sources(ghostboard_geometry PRIVATE $<TARGET_OBJECTS:ghostboard_avx2>)
  set_source_files_properties(geometry/dense.cpp PROPERTIES COMPILE_DEFINITIONS GHOSTBOARD_AVX2_KERNELS)
endif()
