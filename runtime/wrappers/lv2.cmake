# Leaves the bundle @NAME@.lv2 in the build tree. It needs the LV2 headers (Debian: lv2-dev).
cmake_minimum_required(VERSION 3.13)
project(@NAME@_lv2 LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release or RelWithDebInfo" FORCE)
endif()

find_path(LV2_INCLUDE_DIR lv2/core/lv2.h)
if(NOT LV2_INCLUDE_DIR)
    message(FATAL_ERROR "lv2/core/lv2.h is missing: install the LV2 headers, or set LV2_INCLUDE_DIR")
endif()

set(bundle ${PROJECT_BINARY_DIR}/@NAME@.lv2)
add_library(${PROJECT_NAME} MODULE @NAME@.c blockc-wrapped.c blockc-lv2.c)
target_compile_features(${PROJECT_NAME} PRIVATE c_std_99)
target_include_directories(${PROJECT_NAME} SYSTEM PRIVATE ${LV2_INCLUDE_DIR})
target_link_libraries(${PROJECT_NAME} PRIVATE $<$<NOT:$<C_COMPILER_ID:MSVC>>:m>)
# The generator expression keeps multi-configuration generators from adding a folder of their own.
set_target_properties(${PROJECT_NAME} PROPERTIES
    PREFIX "" OUTPUT_NAME "@NAME@" C_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY $<1:${bundle}>)

configure_file(manifest.ttl.in ${bundle}/manifest.ttl)
configure_file(plugin.ttl ${bundle}/plugin.ttl COPYONLY)
install(DIRECTORY ${bundle} DESTINATION lib/lv2 USE_SOURCE_PERMISSIONS)
