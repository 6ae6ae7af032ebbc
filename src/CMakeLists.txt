find_package(Threads REQUIRED)
find_package(Eigen3 3.3 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
find_library(XXHASH_LIBRARY xxhash REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/cli/[^/]*$")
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

target_compile_definitions(dynmesh PRIVATE TINYGLTF_NO_STB_IMAGE TINYGLTF_NO_STB_IMAGE_WRITE TINYGLTF_NO_EXTERNAL_IMAGE)
set_source_files_properties(io/gltf/tinygltf.cpp PROPERTIES COMPILE_OPTIONS -O1)

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
embed_page(dynmesh report/page/index.html report/page.hpp dynmesh::report::page_template)
add_subdirectory(cli)
