find_package(BISON 3.6 REQUIRED)
find_package(FLEX 2.6 REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
bison_target(parser reader/parser.y ${generated}/parser.c DEFINES_FILE ${generated}/parser.h)
flex_target(scanner reader/scanner.l ${generated}/scanner.c)
add_flex_bison_dependency(scanner parser)

# Writes ${generated}/FUNCTION.c, which holds the text of the files that match the pattern.
function(embed function header pattern)
    file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${pattern})
    add_custom_command(OUTPUT ${generated}/${function}.c
        COMMAND ${CMAKE_COMMAND} "-DFILES=${files}" -DOUTPUT=${generated}/${function}.c -DFUNCTION=${function}
                -DHEADER=${header} -P ${CMAKE_CURRENT_SOURCE_DIR}/blocks/embed_library.cmake
        DEPENDS ${files} blocks/embed_library.cmake
        COMMENT "Embedding ${pattern}"
        VERBATIM)
endfunction()
embed(library_source blocks/families.h patches/library/*.blk)
embed(wrapper_source wrap/parts.h runtime/wrappers/*)

file(GLOB sources CONFIGURE_DEPENDS */*.c)
list(FILTER sources EXCLUDE REGEX "/cli/[^/]*$")
add_library(blockc_compiler STATIC
    ${sources} ${BISON_parser_OUTPUTS} ${FLEX_scanner_OUTPUTS}
    ${generated}/library_source.c ${generated}/wrapper_source.c)
target_include_directories(blockc_compiler PUBLIC . ${PROJECT_SOURCE_DIR})
target_link_libraries(blockc_compiler PUBLIC blockc_runtime m Threads::Threads)
