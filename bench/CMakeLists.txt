find_package(OpenCV REQUIRED COMPONENTS calib3d)

# The experiments of Tan et al. and the rival planners, which exist only to be compared against.
file(GLOB experiments CONFIGURE_DEPENDS experiments/*.cpp)
ghostboard_module(experiments SOURCES ${experiments} PUBLIC ghostboard_sim PRIVATE ghostboard_exchange opencv_calib3d opencv_imgproc)

target_compile_definitions(ghostboard_experiments PUBLIC GHOSTBOARD_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Each .cpp file here is one benchmark: points.cpp is run as ./run bench points.
file(GLOB benchmarks CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS benchmarks)
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} ${source})
  target_link_libraries(bench_${name} PRIVATE ghostboard_experiments opencv_calib3d opencv_imgproc)
  ghostboard_use_precompiled_header(bench_${name})
endforeach()
target_link_libraries(bench_window PRIVATE ghostboard_ui)
target_link_libraries(bench_verify PRIVATE ghostboard_exchange ghostboard_verify)
find_library(GHOSTBOARD_MRGINGHAM mrgingham REQUIRED)
target_link_libraries(bench_tracking PRIVATE ${GHOSTBOARD_MRGINGHAM})
