#include "container/checksum.hpp"

#include <xxhash.h>

namespace dynmesh {

std::uint32_t checksum(std::span<const std::byte> bytes, std::uint32_t seed) {
  return static_cast<std::uint32_t>(XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed));
}

}  // namespace dynmesh
