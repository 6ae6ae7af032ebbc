#include "fuzz/caches.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  dynmesh::fuzz_cache({reinterpret_cast<const char*>(data), size}, dynmesh::FileFormat::mdd);
  return 0;
}
