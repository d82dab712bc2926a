# The program's resources, and the zip that `cpack` makes of it.
enable_language(RC)
configure_file(windows/ghostboard.rc.in generated/ghostboard.rc @ONLY)
add_library(ghostboard_resources OBJECT ${PROJECT_BINARY_DIR}/generated/ghostboard.rc)
target_sources(ghostboard PRIVATE $<TARGET_OBJECTS:ghostboard_resources>)

install(TARGETS ghostboard DESTINATION .)
install(DIRECTORY ${GHOSTBOARD_FONT_DIR}/ DESTINATION ${GHOSTBOARD_FONTS_FROM_PROGRAM}
        FILES_MATCHING REGEX "Inter-(Medium|SemiBold)\\.otf")
install(FILES README.md DESTINATION .)
install(FILES LICENSE DESTINATION licences RENAME ghostboard.txt)
install(DIRECTORY ${GHOSTBOARD_WINDOWS_PREFIX}/licences DESTINATION .)
install(DIRECTORY docs assets DESTINATION . PATTERN "ghostboard.*" EXCLUDE PATTERN "*.rules" EXCLUDE)

set(CPACK_GENERATOR ZIP)
set(CPACK_PACKAGE_FILE_NAME ghostboard-${PROJECT_VERSION}-win64)
set(CPACK_STRIP_FILES ON)
include(CPack)
