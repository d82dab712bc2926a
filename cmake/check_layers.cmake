# cmake -DROOT=<source folder> -DTABLE=<file> -P check_layers.cmake
# Each line of the table is a module's folder, and then the others that it may include.
cmake_minimum_required(VERSION 3.20)

file(STRINGS ${TABLE} modules)
foreach(module IN LISTS modules)
  string(REPLACE " " ";" allowed "${module}")
  list(GET allowed 0 folder)
  list(JOIN allowed "|" own_or_below)
  file(GLOB_RECURSE files RELATIVE ${ROOT} ${ROOT}/${folder}/*.cpp ${ROOT}/${folder}/*.h)
  foreach(file IN LISTS files)
    file(STRINGS ${ROOT}/${file} includes REGEX "^ *# *include *[<\"]")
    foreach(include IN LISTS includes)
      string(REGEX REPLACE "^[^<\"]*[<\"]([^>\"]*).*" "\\1" header "${include}")
      # The headers at the top of app/ are for all of it.
      if(folder MATCHES "^app/" AND header MATCHES "^app/[^/]*$")
        continue()
      endif()
      if(header MATCHES "\\.\\./" OR
         (header MATCHES "^(app|bench|core|fuzz|render|tests)/" AND NOT header MATCHES "^(${own_or_below})/"))
        message(SEND_ERROR "${file} includes ${header}, which is not below ${folder}. "
                           "Move what both need into a lower module; see docs/architecture.md.")
      endif()
    endforeach()
  endforeach()
endforeach()
