# blockc_add_patch(TARGET FILE [NAME name] [OPTIONS option...])
#
# Exports the patch in FILE, compiles its C into TARGET, and puts NAME.h on TARGET's include path. A TARGET that
# does not exist becomes a static library. The patch is exported again whenever it or a file that it reads
# changes. OPTIONS go to `blockc export`.

cmake_policy(PUSH)
cmake_policy(VERSION 3.13...3.21)

# The build system must know the header's name, and only blockc can tell what the patch calls itself.
function(_blockc_find_name result patch scratch)
    get_target_property(program blockc::blockc IMPORTED_LOCATION)
    file(REMOVE_RECURSE "${scratch}")
    execute_process(COMMAND "${program}" export "${patch}" -o "${scratch}" ${ARGN}
        RESULT_VARIABLE status OUTPUT_VARIABLE report)
    file(REMOVE_RECURSE "${scratch}")
    if(NOT status EQUAL 0 OR NOT report MATCHES "/([A-Za-z0-9_]+)\\.h[;,][^/]*$")
        message(FATAL_ERROR "blockc cannot export ${patch}")
    endif()
    set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${patch}")
endfunction()

# Properties leave the caller free to use either signature of target_link_libraries.
function(_blockc_attach target folder name)
    if(NOT TARGET ${target})
        add_library(${target} STATIC)
        set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    endif()
    target_sources(${target} PRIVATE "${folder}/${name}.c" "${folder}/${name}.h")
    target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${folder}>")
    if(NOT CMAKE_C_COMPILER_LOADED)
        set_source_files_properties("${folder}/${name}.c" PROPERTIES LANGUAGE CXX)
    endif()
    if(NOT MSVC)
        set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES m)
        set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES m)
    endif()
endfunction()

function(blockc_add_patch target file)
    cmake_parse_arguments(PARSE_ARGV 2 arg "" NAME OPTIONS)
    if(arg_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "the call is: blockc_add_patch(TARGET FILE [NAME name] [OPTIONS option...])")
    endif()
    get_filename_component(patch "${file}" ABSOLUTE)
    set(folder "${CMAKE_CURRENT_BINARY_DIR}/blockc/${target}")
    if(DEFINED arg_NAME)
        list(APPEND arg_OPTIONS --name "${arg_NAME}")
    endif()
    _blockc_find_name(name "${patch}" "${folder}/scratch" ${arg_OPTIONS})

    if(TARGET ${target}_export_${name})
        message(FATAL_ERROR "${target} already has a patch called ${name}; give this one another NAME")
    endif()
    set(depfile "")
    if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.21)
        set(depfile DEPFILE "${folder}/${name}.d")
    endif()
    add_custom_command(OUTPUT "${folder}/${name}.c" "${folder}/${name}.h"
        COMMAND blockc::blockc export "${patch}" -o "${folder}" --depfile "${folder}/${name}.d" ${arg_OPTIONS}
        DEPENDS "${patch}" blockc::blockc ${depfile}
        COMMENT "Exporting the patch ${name}"
        VERBATIM)
    add_custom_target(${target}_export_${name} DEPENDS "${folder}/${name}.c")
    _blockc_attach(${target} "${folder}" ${name})
    add_dependencies(${target} ${target}_export_${name})
endfunction()

cmake_policy(POP)
