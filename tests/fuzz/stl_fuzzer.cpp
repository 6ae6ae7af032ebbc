#include "fuzz/mesh_files.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  dynmesh::fuzz_mesh_files({reinterpret_cast<const char*>(data), size}, dynmesh::parse_stl);
  return 0;
}
