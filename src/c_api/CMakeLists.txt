# The shared library of dynmesh.h, linked from the objects of the static one. It is not named libdynmesh.so,
# which -ldynmesh would prefer to the C++ library.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_library(dynmesh_c SHARED ${sources})
add_library(dynmesh::c ALIAS dynmesh_c)
set_target_properties(dynmesh_c PROPERTIES OUTPUT_NAME dynmesh-c EXPORT_NAME c VERSION ${PROJECT_VERSION} SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} LINK_DEPENDS ${exports} UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(dynmesh_c
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(dynmesh_c PRIVATE DYNMESH_VERSION="${PROJECT_VERSION}")
target_link_libraries(dynmesh_c PRIVATE dynmesh)
target_link_options(dynmesh_c PRIVATE LINKER:--version-script=${exports} LINKER:--as-needed)
