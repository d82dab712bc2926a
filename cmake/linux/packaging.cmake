# What `cmake --install` puts in place, and the Debian package that `cpack` makes of it.
configure_file(docs/ghostboard.1.in ghostboard.1 @ONLY)
add_custom_command(OUTPUT ghostboard.1.gz DEPENDS ${PROJECT_BINARY_DIR}/ghostboard.1
                   COMMAND gzip --best --no-name --keep --force ghostboard.1)
add_custom_target(manual_page DEPENDS ghostboard.1.gz)
add_dependencies(ghostboard manual_page)

install(TARGETS ghostboard)
install(TARGETS ghostboard_video LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/ghostboard)
install(FILES ${PROJECT_BINARY_DIR}/ghostboard.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
if(GHOSTBOARD_WINDOW)
  install(FILES assets/ghostboard.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES assets/ghostboard.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
endif()
install(FILES assets/70-ghostboard.rules DESTINATION lib/udev/rules.d)
set(manual ${CMAKE_INSTALL_DATADIR}/doc/ghostboard)
install(FILES README.md DESTINATION ${manual})
install(FILES LICENSE DESTINATION ${manual} RENAME copyright)
install(DIRECTORY docs assets DESTINATION ${manual} PATTERN "ghostboard.*" EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME ghostboard)
set(CPACK_PACKAGE_CONTACT "The Ghostboard authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Ghostboard shows where to hold the calibration target next, gives the
calibration's error in micrometres, checks it on the specimen, and exports
it to DIC programs.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are opened at run time, so no scan of the program finds them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gstreamer1.0-plugins-base, gstreamer1.0-plugins-good")
if(GHOSTBOARD_WINDOW)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", fonts-inter, libgl1, libgl1-mesa-dri")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "xvfb, xauth")
endif()
include(CPack)
