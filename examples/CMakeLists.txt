# A project of its own, built against an installed dynmesh:
#   cmake -S examples -B build-example && cmake --build build-example
cmake_minimum_required(VERSION 3.22)
project(dynmesh_example LANGUAGES C CXX)

find_package(dynmesh 1.0 REQUIRED)
add_executable(ripple ripple.cpp)
target_link_libraries(ripple PRIVATE dynmesh::dynmesh)
add_executable(play play.c)
target_link_libraries(play PRIVATE dynmesh::c)
