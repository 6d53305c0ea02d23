find_package(BISON 3.6 REQUIRED)
find_package(FLEX 2.6 REQUIRED)
pkg_check_modules(SNDFILE REQUIRED IMPORTED_TARGET sndfile)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
bison_target(parser reader/parser.y ${generated}/parser.c DEFINES_FILE ${generated}/parser.h)
flex_target(scanner reader/scanner.l ${generated}/scanner.c)
add_flex_bison_dependency(scanner parser)

file(GLOB library CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/patches/library/*.blk)
add_custom_command(OUTPUT ${generated}/library.c
    COMMAND ${CMAKE_COMMAND} "-DFILES=${library}" -DOUTPUT=${generated}/library.c
            -P ${CMAKE_CURRENT_SOURCE_DIR}/blocks/embed_library.cmake
    DEPENDS ${library} blocks/embed_library.cmake
    COMMENT "Embedding the block library"
    VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS */*.c)
list(FILTER sources EXCLUDE REGEX "/cli/[^/]*$")
add_library(blockc_compiler STATIC
    ${sources} ${BISON_parser_OUTPUTS} ${FLEX_scanner_OUTPUTS} ${generated}/library.c)
target_include_directories(blockc_compiler PUBLIC . ${PROJECT_SOURCE_DIR})
target_link_libraries(blockc_compiler PUBLIC blockc_runtime m Threads::Threads PRIVATE PkgConfig::SNDFILE)
