cmake_minimum_required(VERSION 3.22)
project(dynmesh VERSION 1.0.0 DESCRIPTION "Compressor for animated meshes" LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

option(DYNMESH_TESTS "Build the tests" ON)
option(DYNMESH_WERROR "Treat warnings as errors" OFF)

# A fused multiply-add rounds differently, and the decoder must repeat the encoder bit for bit.
add_compile_options(-ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow
                    $<$<BOOL:${DYNMESH_WERROR}>:-Werror>)

add_subdirectory(src)
if(DYNMESH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
