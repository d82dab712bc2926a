# The virtual rig comes late, so that its truth cannot reach detection, solving, planning or guidance.

ghostboard_compile_alone(geometry/linear_algebra.cpp geometry/dense_kernels.cpp verify/pose_correction.cpp)

ghostboard_module(base PUBLIC fmt::fmt Threads::Threads)
ghostboard_module(system USES base PRIVATE ${GHOSTBOARD_FOR_SYSTEM})
ghostboard_module(geometry USES base PUBLIC Eigen3::Eigen)
ghostboard_module(target USES geometry PRIVATE ${GHOSTBOARD_ARUCO})
ghostboard_module(detect USES target PUBLIC opencv_core PRIVATE opencv_imgproc)
target_compile_options(ghostboard_detect PRIVATE $<$<CONFIG:Release>:-O3>)
ghostboard_module(solve USES target)
ghostboard_module(plan USES solve)
ghostboard_module(files USES system geometry PUBLIC nlohmann_json::nlohmann_json)
ghostboard_module(result USES files solve)

# As a MODULE, it is loaded when it is first needed: see video/video_library.h.
add_library(ghostboard_video ${GHOSTBOARD_VIDEO_KIND} video/video_frames.cpp video/video_module.cpp)
set_target_properties(ghostboard_video PROPERTIES PREFIX "" OUTPUT_NAME ghostboard-video
                                                  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(ghostboard_video PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ghostboard_video PRIVATE opencv_imgcodecs opencv_videoio PkgConfig::ffmpeg)
target_compile_options(ghostboard_video PRIVATE -Wall -Wextra -Wconversion)
ghostboard_layer(video ${CMAKE_CURRENT_SOURCE_DIR}/video)

ghostboard_module(image USES files video PUBLIC opencv_core
                  PRIVATE opencv_imgproc pugixml PkgConfig::jpeg PkgConfig::images ${GHOSTBOARD_TIFFXX} ${CMAKE_DL_LIBS})
file(RELATIVE_PATH modules_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/ghostboard)
set_source_files_properties(image/linux/video_loader.cpp PROPERTIES COMPILE_DEFINITIONS
  "GHOSTBOARD_VIDEO_MODULE=\"ghostboard-video.so\";GHOSTBOARD_MODULES_FROM_PROGRAM=\"${modules_from_program}\"")
add_dependencies(ghostboard_image ghostboard_video)
ghostboard_module(capture USES image PRIVATE opencv_imgproc ${GHOSTBOARD_FOR_CAPTURE})
ghostboard_module(workspace USES image result)
ghostboard_module(pairing USES workspace)
ghostboard_module(observe USES pairing detect plan)
ghostboard_module(exchange USES observe PRIVATE yaml-cpp::yaml-cpp pugixml PkgConfig::zip)
ghostboard_module(verify USES observe PRIVATE opencv_features2d opencv_imgproc)
ghostboard_module(report USES verify PRIVATE PkgConfig::cairo)
ghostboard_module(guide USES capture workspace detect plan PRIVATE opencv_imgproc)
foreach(module report guide)
  target_compile_definitions(ghostboard_${module} PUBLIC GHOSTBOARD_VERSION="${PROJECT_VERSION}")
endforeach()
ghostboard_module(watch USES guide pairing PRIVATE opencv_imgproc)
ghostboard_module(sim USES guide PRIVATE opencv_imgproc)
ghostboard_module(train USES sim)

ghostboard_compile_lightly(workspace exchange report watch train)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND (CMAKE_BUILD_TYPE STREQUAL Release OR CMAKE_CXX_FLAGS MATCHES "-fsanitize"))
  # Eigen is renamed in this copy, so that the linker cannot give its code to any other caller.
  add_library(ghostboard_avx2 OBJECT geometry/dense_kernels.cpp)
  set_target_properties(ghostboard_avx2 PROPERTIES UNITY_BUILD OFF)
  target_include_directories(ghostboard_avx2 PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(ghostboard_avx2 PRIVATE Eigen3::Eigen)
  target_compile_options(ghostboard_avx2 PRIVATE -mavx2 -mfma)
  # Instrumented, Eigen's own inner loops take much of a sanitizer's run. Its assertions check the sizes instead.
  if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    target_compile_options(ghostboard_avx2 PRIVATE -O2 -fno-sanitize=all -UNDEBUG -UEIGEN_MALLOC_ALREADY_ALIGNED)
  endif()
  target_compile_definitions(ghostboard_avx2 PRIVATE GHOSTBOARD_FOR_AVX2 Eigen=EigenForAvx2)
  target_sources(ghostboard_geometry PRIVATE $<TARGET_OBJECTS:ghostboard_avx2>)
  set_source_files_properties(geometry/dense.cpp PROPERTIES COMPILE_DEFINITIONS GHOSTBOARD_AVX2_KERNELS)
endif()
