find_package(CLI11 2.1 REQUIRED)
find_package(spdlog 1.10 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(dynmesh_cli ${sources})
set_target_properties(dynmesh_cli PROPERTIES OUTPUT_NAME dynmesh UNITY_BUILD_BATCH_SIZE 0
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(dynmesh_cli PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(dynmesh_cli PRIVATE DYNMESH_VERSION="${PROJECT_VERSION}" FMT_HEADER_ONLY)
# Nothing here is hot: less optimisation builds in half the time and loads sooner.
target_compile_options(dynmesh_cli PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(dynmesh_cli PRIVATE dynmesh CLI11::CLI11 spdlog::spdlog_header_only Threads::Threads)

# A short clip decodes in about 15 ms, and each shared library adds to that before main() starts.
if(DYNMESH_FAST_START AND NOT DYNMESH_SANITIZE)
  target_link_options(dynmesh_cli PRIVATE LINKER:--as-needed)
  foreach(name xxhash zstd)
    find_library(${name}_archive lib${name}.a)
    if(${name}_archive)
      target_link_libraries(dynmesh_cli PRIVATE ${${name}_archive})
    endif()
  endforeach()
  target_link_options(dynmesh_cli PRIVATE -static-libstdc++ -static-libgcc)
endif()
