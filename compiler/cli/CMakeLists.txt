# libtcc is a static library that exports plain names such as `next` and `file`. Only its API stays visible.
find_library(TCC_LIBRARY libtcc.a PATH_SUFFIXES tcc REQUIRED)
find_path(TCC_INCLUDE_DIR libtcc.h REQUIRED)
add_custom_command(OUTPUT libtcc.o DEPENDS ${TCC_LIBRARY} VERBATIM
    COMMAND ${CMAKE_LINKER} -r --whole-archive ${TCC_LIBRARY} -o libtcc.o
    COMMAND ${CMAKE_OBJCOPY} -w -G tcc_* libtcc.o)

# The runtime travels inside blockc, which can therefore be installed or copied anywhere. The preprocessor
# does not see the embedded files, so a compiler cache would miss their changes.
list(JOIN runtime_link_words "\", \"" link_words)
set(runtime_archive ${PROJECT_BINARY_DIR}/runtime/libblockc_runtime.a)
set(patch_header ${PROJECT_SOURCE_DIR}/runtime/patch.h)
add_library(blockc_embedded OBJECT embedded.c)
add_dependencies(blockc_embedded blockc_runtime)
target_include_directories(blockc_embedded PRIVATE ..)
target_compile_definitions(blockc_embedded PRIVATE
    RUNTIME_ARCHIVE="${runtime_archive}" PATCH_HEADER="${patch_header}" LINK_WORDS="${link_words}")
set_source_files_properties(embedded.c PROPERTIES OBJECT_DEPENDS "${runtime_archive};${patch_header}")
set_target_properties(blockc_embedded PROPERTIES C_COMPILER_LAUNCHER "")

file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/(main|embedded)\\.c$")
add_library(blockc_cli STATIC ${sources} libtcc.o $<TARGET_OBJECTS:blockc_embedded>)
target_include_directories(blockc_cli PRIVATE ${TCC_INCLUDE_DIR})
target_link_libraries(blockc_cli PUBLIC blockc_compiler blockc_runtime)

add_executable(blockc main.c)
target_link_libraries(blockc PRIVATE blockc_cli)
target_compile_definitions(blockc PRIVATE BLOCKC_VERSION="${PROJECT_VERSION}")
set_target_properties(blockc PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS blockc)
