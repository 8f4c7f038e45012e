# Builds against an installed hdrfuse: cmake -S examples -B build/examples -DCMAKE_PREFIX_PATH=...
cmake_minimum_required(VERSION 3.22)
project(hdrfuse_example C)

find_package(hdrfuse 1 REQUIRED)
add_executable(fuse fuse.c)
target_link_libraries(fuse PRIVATE hdrfuse::hdrfuse m)
