#pragma once

#include <bit>
#include <cstdint>
#include <span>

namespace dynmesh {

static_assert(std::endian::native == std::endian::little, "checksums read numbers as they lie in memory");

/// A fuzzer cannot forge checksums, and would never get past them.
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
inline constexpr bool enforce_checksums = false;
#else
inline constexpr bool enforce_checksums = true;
#endif

/// The low 32 bits of XXH3-64. Passing one result as the next `seed` chains several runs of bytes.
std::uint32_t checksum(std::span<const std::byte> bytes, std::uint32_t seed = 0);

template <class T>
std::uint32_t checksum_of(std::span<const T> values, std::uint32_t seed = 0) {
  return checksum(std::as_bytes(values), seed);
}

/// Folds one more checksum into a running one. The parts can then be worked out side by side.
inline std::uint32_t chained_checksum(std::uint32_t running, std::uint32_t next) {
  return checksum_of<std::uint32_t>({&next, 1}, running);
}

}  // namespace dynmesh
