# A program with a patch in it. docs/shipping.md says how to build it.
cmake_minimum_required(VERSION 3.13)
project(ring LANGUAGES C)

find_package(blockc REQUIRED)

add_executable(ring main.c)
blockc_add_patch(ring tank.blk)
