# Each .cpp file here is one libFuzzer target: import.cpp is run as ./run fuzz import.
file(GLOB fuzzers CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS fuzzers)
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(fuzz_${name} PRIVATE ghostboard_exchange ghostboard_guide ghostboard_report)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
