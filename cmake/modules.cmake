# ghostboard_module(<name> SOURCES <file>... [PUBLIC <library>...] [PRIVATE <library>...])
# makes the static library ghostboard_<name>. Includes are written from the project's root.
function(ghostboard_module name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(ghostboard_${name} STATIC ${ARG_SOURCES})
  target_include_directories(ghostboard_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(ghostboard_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  target_compile_options(ghostboard_${name} PRIVATE -Wall -Wextra -Wconversion)
endfunction()
