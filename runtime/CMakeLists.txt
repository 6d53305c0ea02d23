pkg_check_modules(AUDIO REQUIRED IMPORTED_TARGET GLOBAL portaudio-2.0 sndfile samplerate rtmidi)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(blockc_runtime STATIC ${sources})
set_target_properties(blockc_runtime PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(blockc_runtime PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(blockc_runtime PUBLIC PkgConfig::AUDIO Threads::Threads ${CMAKE_DL_LIBS} m)

# What `blockc build` links a patch with. The libraries go by the names that they have at run time, so that
# users need no development packages.
set(link_words ${sanitizer_flags})
foreach(library IN LISTS AUDIO_LINK_LIBRARIES)
    if(library MATCHES "lib(portaudio|sndfile|samplerate|rtmidi)\\.so$")
        get_filename_component(real_path ${library} REALPATH)
        string(REGEX REPLACE "(\\.so\\.[0-9]+)\\.[0-9.]+$" "\\1" run_time_path ${real_path})
        list(APPEND link_words ${run_time_path})
    endif()
endforeach()
set(runtime_link_words ${link_words} PARENT_SCOPE)
