cmake_minimum_required(VERSION 3.18)
project(blockc VERSION 0.1.0 LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Werror)
add_compile_definitions(_XOPEN_SOURCE=700)

add_subdirectory(compiler)
