# ghostboard_module(<name> [USES <module>...] [PUBLIC <library>...] [PRIVATE <library>...] [WITHOUT <subfolder>])
# makes the static library ghostboard_<name> of the folder <name> here, or of this very folder if that
# is its name. It may include the modules that it uses, those that they use, and no other: the target
# `layers` sees to that. A module has to be made before it is used, so there can be no cycle.
# A subfolder `linux` or `windows` is compiled for that system alone, so no source needs an #ifdef.
function(ghostboard_module name)
  cmake_parse_arguments(ARG "" "WITHOUT" "USES;PUBLIC;PRIVATE" ${ARGN})
  set(folder ${CMAKE_CURRENT_SOURCE_DIR})
  if(NOT folder MATCHES "/${name}$")
    string(APPEND folder /${name})
  endif()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(ARG_WITHOUT)
    list(FILTER sources EXCLUDE REGEX "/${ARG_WITHOUT}/[^/]*$")
  endif()
  set(other_systems linux windows)
  list(REMOVE_ITEM other_systems ${GHOSTBOARD_SYSTEM})
  list(FILTER sources EXCLUDE REGEX "/${other_systems}/[^/]*$")
  # The macros of windows.h must not reach the rest of a batch.
  set(with_windows_h ${sources})
  list(FILTER with_windows_h INCLUDE REGEX "/windows/[^/]*$")
  set_source_files_properties(${with_windows_h} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  add_library(ghostboard_${name} STATIC ${sources})
  target_include_directories(ghostboard_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(ghostboard_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  target_compile_options(ghostboard_${name} PRIVATE -Wall -Wextra -Wconversion)
  ghostboard_use_precompiled_header(ghostboard_${name})
  ghostboard_layer(${name} ${folder} ${ARG_USES})
  foreach(used IN LISTS ARG_USES)
    get_target_property(kind ghostboard_${used} TYPE)
    if(NOT kind STREQUAL MODULE_LIBRARY)
      target_link_libraries(ghostboard_${name} PUBLIC ghostboard_${used})
    endif()
  endforeach()
endfunction()

# ghostboard_layer(<name> <folder> <module>...) notes which folders a target's own may include.
function(ghostboard_layer name folder)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
  set(allowed ${folder})
  foreach(used IN LISTS ARGN)
    get_target_property(below ghostboard_${used} GHOSTBOARD_MAY_INCLUDE)
    list(APPEND allowed ${below})
  endforeach()
  list(REMOVE_DUPLICATES allowed)
  set_target_properties(ghostboard_${name} PROPERTIES GHOSTBOARD_MAY_INCLUDE "${allowed}")
  list(JOIN allowed " " line)
  set_property(GLOBAL APPEND_STRING PROPERTY GHOSTBOARD_LAYERS "${line}\n")
endfunction()

# Adds the target `layers`, once all modules are made. The program is not built without it.
function(ghostboard_check_layers)
  get_property(layers GLOBAL PROPERTY GHOSTBOARD_LAYERS)
  set(table ${PROJECT_BINARY_DIR}/generated/layers.txt)
  file(CONFIGURE OUTPUT ${table} CONTENT "${layers}")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS app/*.cpp app/*.h core/*.cpp core/*.h render/*.cpp render/*.h)
  set(script ${PROJECT_SOURCE_DIR}/cmake/check_layers.cmake)
  add_custom_command(OUTPUT generated/layers.checked DEPENDS ${files} ${table} ${script}
                     COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DTABLE=${table} -P ${script}
                     COMMAND ${CMAKE_COMMAND} -E touch generated/layers.checked
                     COMMENT "Checking that no include goes upwards" VERBATIM)
  add_custom_target(layers DEPENDS generated/layers.checked)
  add_dependencies(ghostboard layers)
endfunction()
