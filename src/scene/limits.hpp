// The limits of a scene, whether it is read from a .dmc or from an archive.
#pragma once

#include <cstdint>
#include <string>

#include "dynmesh/error.hpp"

namespace dynmesh::scene {

inline constexpr std::uint32_t most_objects = 1U << 21;  ///< With every instance expanded.
inline constexpr std::uint32_t most_depth = 256;
inline constexpr std::uint32_t most_name_bytes = 1U << 12;
inline constexpr std::uint32_t most_samples = 1U << 22;
inline constexpr std::uint32_t most_samplings = 1U << 16;
inline constexpr std::uint32_t most_operations = 255;  ///< Of one transform.
inline constexpr double most_seconds = 1e15;

inline void require_within(std::uint64_t value, std::uint64_t limit, const char* what) {
  if (value <= limit) return;
  throw Error(ErrorCode::limit, std::string(what) + " passes the limit of " + std::to_string(limit));
}

}  // namespace dynmesh::scene
