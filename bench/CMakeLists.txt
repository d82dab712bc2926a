find_package(OpenCV REQUIRED COMPONENTS calib3d)

# Each .cpp file here is one benchmark: points.cpp is run as ./run bench points.
file(GLOB benchmarks CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS benchmarks)
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} ${source})
  target_link_libraries(bench_${name} PRIVATE ghostboard_sim opencv_calib3d opencv_imgproc)
endforeach()
