# A project of its own, which run.py builds when it needs the peers.
cmake_minimum_required(VERSION 3.22)
project(dynmesh_peers LANGUAGES CXX)

add_executable(peers peers.cpp)
target_compile_features(peers PRIVATE cxx_std_20)
target_link_libraries(peers PRIVATE draco meshoptimizer zstd)

# DYNMESH_BUILD is the build folder of the program that is being measured.
foreach(name decode_in_memory play_in_memory)
  add_executable(${name} ${name}.cpp)
  target_compile_features(${name} PRIVATE cxx_std_20)
  target_include_directories(${name} PRIVATE ../../include)
  target_link_libraries(${name} PRIVATE ${DYNMESH_BUILD}/src/libdynmesh_decoder.a xxhash zstd hwy)
endforeach()
