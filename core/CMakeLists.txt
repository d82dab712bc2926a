# Each module may use only those above it. The virtual rig comes late, so that its truth cannot
# reach detection, solving, planning or guidance.
function(core_module name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  ghostboard_module(${name} SOURCES ${sources} ${ARGN})
endfunction()

ghostboard_compile_alone(geometry/linear_algebra.cpp verify/pose_correction.cpp)

core_module(base PUBLIC fmt::fmt Threads::Threads)
core_module(geometry PUBLIC ghostboard_base Eigen3::Eigen)
core_module(target PUBLIC ghostboard_geometry PRIVATE opencv_aruco)
core_module(detect PUBLIC ghostboard_target opencv_core PRIVATE opencv_imgproc opencv_aruco)
core_module(solve PUBLIC ghostboard_target PRIVATE Ceres::ceres)
core_module(plan PUBLIC ghostboard_solve)
core_module(capture PUBLIC ghostboard_geometry opencv_core PRIVATE opencv_imgproc opencv_videoio PkgConfig::aravis)
core_module(io PUBLIC ghostboard_plan ghostboard_detect ghostboard_capture
               PRIVATE opencv_imgcodecs nlohmann_json::nlohmann_json PkgConfig::cairo)
core_module(exchange PUBLIC ghostboard_io PRIVATE yaml-cpp pugixml)
core_module(verify PUBLIC ghostboard_io PRIVATE opencv_features2d opencv_imgproc nlohmann_json::nlohmann_json)
core_module(report PUBLIC ghostboard_verify)
target_compile_definitions(ghostboard_report PUBLIC GHOSTBOARD_VERSION="${PROJECT_VERSION}")
core_module(guide PUBLIC ghostboard_io PRIVATE opencv_imgproc)
core_module(sim PUBLIC ghostboard_guide PRIVATE opencv_imgproc nlohmann_json::nlohmann_json)
core_module(train PUBLIC ghostboard_sim PRIVATE nlohmann_json::nlohmann_json)

ghostboard_compile_lightly(exchange report train)
