# Leaves the object [@NAME@~] and its help patch in the build tree. It needs m_pd.h (Debian: puredata-dev).
cmake_minimum_required(VERSION 3.13)
project(@NAME@_tilde LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release or RelWithDebInfo" FORCE)
endif()

find_path(PD_INCLUDE_DIR m_pd.h PATH_SUFFIXES pd)
if(NOT PD_INCLUDE_DIR)
    message(FATAL_ERROR "m_pd.h is missing: install Pd's headers, or set PD_INCLUDE_DIR")
endif()

add_library(${PROJECT_NAME} MODULE @NAME@.c blockc-wrapped.c blockc-pd.c)
target_compile_features(${PROJECT_NAME} PRIVATE c_std_99)
target_compile_definitions(${PROJECT_NAME} PRIVATE SETUP_FUNCTION=${PROJECT_NAME}_setup)
target_include_directories(${PROJECT_NAME} SYSTEM PRIVATE ${PD_INCLUDE_DIR})
target_link_libraries(${PROJECT_NAME} PRIVATE $<$<NOT:$<C_COMPILER_ID:MSVC>>:m>)

if(WIN32)
    find_library(PD_LIBRARY pd HINTS ${PD_INCLUDE_DIR}/../bin)
    target_link_libraries(${PROJECT_NAME} PRIVATE ${PD_LIBRARY})
    set(suffix .dll)
elseif(APPLE)
    target_link_options(${PROJECT_NAME} PRIVATE LINKER:-undefined,dynamic_lookup)
    set(suffix .pd_darwin)
else()
    set(suffix .pd_linux)
endif()
# The generator expression keeps multi-configuration generators from adding a folder of their own.
set_target_properties(${PROJECT_NAME} PROPERTIES PREFIX "" OUTPUT_NAME "@NAME@~" SUFFIX ${suffix}
    C_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)

configure_file(@NAME@~-help.pd @NAME@~-help.pd COPYONLY)
install(TARGETS ${PROJECT_NAME} DESTINATION lib/pd/extra/@NAME@~)
install(FILES @NAME@~-help.pd DESTINATION lib/pd/extra/@NAME@~)
