# A project of its own, which run.py builds when it needs the peers.
cmake_minimum_required(VERSION 3.22)
project(dynmesh_peers LANGUAGES CXX)

add_executable(peers peers.cpp)
target_compile_features(peers PRIVATE cxx_std_20)
target_link_libraries(peers PRIVATE draco meshoptimizer zstd)
