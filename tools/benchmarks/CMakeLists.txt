add_executable(measure EXCLUDE_FROM_ALL measure.c soak.c subject.c)
target_link_libraries(measure PRIVATE m ${CMAKE_DL_LIBS})
