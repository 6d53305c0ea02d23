file(GLOB harness_sources CONFIGURE_DEPENDS harness/*.c)
add_library(blockc_harness STATIC ${harness_sources})
target_include_directories(blockc_harness PUBLIC .)
target_link_libraries(blockc_harness PUBLIC blockc_cli PkgConfig::CHECK)
target_compile_definitions(blockc_harness PUBLIC
    SOURCE_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}")

# tests/AREA/NAME_test.c becomes the program and the test AREA_NAME. The other C files in tests/AREA are
# helpers, shared by the tests beside them.
file(GLOB test_sources CONFIGURE_DEPENDS */*_test.c)
foreach(source IN LISTS test_sources)
    string(REGEX MATCH "([^/]+)/([^/]+)_test\\.c$" matched "${source}")
    set(area ${CMAKE_MATCH_1})
    set(name ${CMAKE_MATCH_1}_${CMAKE_MATCH_2})

    file(GLOB helpers CONFIGURE_DEPENDS ${area}/*.c)
    list(FILTER helpers EXCLUDE REGEX "_test\\.c$")
    if(helpers AND NOT TARGET ${area}-helpers)
        add_library(${area}-helpers STATIC ${helpers})
        target_link_libraries(${area}-helpers PUBLIC blockc_harness)
    endif()

    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE $<TARGET_NAME_IF_EXISTS:${area}-helpers> blockc_harness)
    add_dependencies(${name} blockc)
    add_test(NAME ${name} COMMAND ${name})
endforeach()

target_link_libraries(graphs_modes PRIVATE waves-helpers)
target_link_libraries(runtime_jack PRIVATE PkgConfig::JACK)
target_link_libraries(ship-helpers PUBLIC PkgConfig::LILV)

# ThreadSanitizer cannot be combined with the others, so it has the plain build. These objects take the place
# of the library's own.
if(NOT BLOCKC_SANITIZE)
    foreach(shared IN ITEMS event event_queue instance keyboard live pace remote)
        target_sources(runtime_threads PRIVATE ../runtime/${shared}.c)
    endforeach()
    target_compile_options(runtime_threads PRIVATE -fsanitize=thread -g)
    target_link_options(runtime_threads PRIVATE -fsanitize=thread)
endif()
