cmake_minimum_required(VERSION 3.18)
project(blockc VERSION 0.1.0 LANGUAGES C)

option(BLOCKC_TESTS "Build the tests, where Check, JACK and lilv are installed" ON)
option(BLOCKC_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release or RelWithDebInfo" FORCE)
endif()

# Not in a release, where the next compiler's new warning would keep a user from installing.
string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Debug is_debug)
option(BLOCKC_WERROR "Make warnings errors" ${is_debug})

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra $<$<BOOL:${BLOCKC_WERROR}>:-Werror>)
add_compile_definitions(_XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64)

if(BLOCKC_SANITIZE)
    set(sanitizer_flags -fsanitize=address,undefined -fno-sanitize-recover=all)
    add_compile_options(${sanitizer_flags} -fno-omit-frame-pointer)
    add_link_options(${sanitizer_flags})
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(runtime)
add_subdirectory(compiler)
add_subdirectory(compiler/cli)
add_subdirectory(tools/benchmarks)
add_subdirectory(tools/package)

if(BLOCKC_TESTS)
    pkg_check_modules(CHECK IMPORTED_TARGET check)
    pkg_check_modules(JACK IMPORTED_TARGET jack)
    pkg_check_modules(LILV IMPORTED_TARGET lilv-0)
    if(CHECK_FOUND AND JACK_FOUND AND LILV_FOUND)
        enable_testing()
        add_subdirectory(tests)
    endif()
endif()

install(DIRECTORY patches DESTINATION ${CMAKE_INSTALL_DATADIR}/blockc)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
