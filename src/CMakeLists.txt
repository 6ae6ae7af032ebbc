find_package(Threads REQUIRED)
find_package(Eigen3 3.3 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
find_library(XXHASH_LIBRARY xxhash REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/cli/(start/)?[^/]*$")
if(DYNMESH_CODEC_ONLY)
  list(FILTER library_sources EXCLUDE REGEX "/src/(io|io/[^/]*|report)/[^/]*$")
endif()
add_library(dynmesh STATIC ${library_sources})
add_library(dynmesh::dynmesh ALIAS dynmesh)
target_compile_features(dynmesh PUBLIC cxx_std_20)
target_include_directories(dynmesh
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(dynmesh PRIVATE Threads::Threads $<BUILD_INTERFACE:Eigen3::Eigen> hwy::hwy
  ${METIS_LIBRARY} ${XXHASH_LIBRARY} ${ZSTD_LIBRARY})
if(DYNMESH_CODEC_ONLY)
  return()
endif()

find_library(TINYGLTF_LIBRARY tinygltf REQUIRED)
target_link_libraries(dynmesh PRIVATE ${TINYGLTF_LIBRARY})

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
embed_page(dynmesh report/page/index.html report/page.hpp dynmesh::report::page_template)
add_subdirectory(cli)
