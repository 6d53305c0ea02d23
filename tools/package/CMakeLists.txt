# What an installation holds besides the program, and the Debian package.

# The manual page and the completions are written from the tables that blockc reads its command line with.
add_executable(blockc_describe describe.c completion.c manual.c)
target_link_libraries(blockc_describe PRIVATE blockc_cli)
target_compile_definitions(blockc_describe PRIVATE BLOCKC_VERSION="${PROJECT_VERSION}")

set(here ${CMAKE_CURRENT_BINARY_DIR})
set(descriptions blockc.1 blockc.bash blockc.zsh blockc.fish)
add_custom_command(OUTPUT ${descriptions} blockc.1.gz DEPENDS blockc_describe VERBATIM
    COMMAND blockc_describe ${descriptions}
    COMMAND gzip -9 --no-name --keep --force blockc.1)
add_custom_target(blockc_descriptions DEPENDS ${descriptions})
add_dependencies(blockc blockc_descriptions) # so that building the program alone is enough to install
install(FILES ${here}/blockc.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${here}/blockc.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME blockc)
install(FILES ${here}/blockc.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions RENAME _blockc)
install(FILES ${here}/blockc.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)

# The package holds no library, so it serves a project for any processor, also one that cross-compiles.
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_DATADIR}/cmake/blockc)
configure_package_config_file(blockc-config.cmake.in blockc-config.cmake
    INSTALL_DESTINATION ${config_folder} PATH_VARS CMAKE_INSTALL_BINDIR)
write_basic_package_version_file(blockc-config-version.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES ${here}/blockc-config.cmake ${here}/blockc-config-version.cmake blockc-add-patch.cmake
    DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The blockc project" CACHE STRING "The maintainer that the package names")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "compiler for physical models of instruments and analog circuits")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "blockc turns a patch of circuit elements, strings, tubes and signal blocks
into C. It plays or renders the patch at once, builds it into a program, or
exports it as plain C, an LV2 plug-in or a Pure Data object.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
# dpkg-shlibdeps finds the libraries, but not LAPACKE, which is loaded on first use. `blockc build` starts a C
# compiler.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | c-compiler, libc6-dev | libc-dev, liblapacke")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS graphviz)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, lv2-dev, puredata-dev")
include(CPack)
