// Connectivity up to order: the elements as a traversal meets them.
#pragma once

#include <cstdint>
#include <vector>

#include "base/memory_limit.hpp"
#include "dynmesh/mesh.hpp"
#include "entropy/range_coder.hpp"

namespace dynmesh {

/// Covers the traversal, its border and the later stages of the connectivity decoder.
inline constexpr std::uint64_t connectivity_bytes_per_corner = 96;

struct TraversedMesh {
  /// Elements only. Vertices are numbered as they were met, and unused ones are not counted.
  Mesh mesh;
  /// For each corner, the corner whose side the traversal glued to its side, or `no_index`.
  std::vector<std::uint32_t> twins;
  std::vector<std::uint32_t> elements;  ///< The element of each corner.

  /// The corner `steps` after `corner` in its element; `steps` is at most the element's size.
  std::uint32_t after(std::uint32_t corner, std::uint32_t steps = 1) const {
    return corner + steps - (corner + steps < mesh.starts[elements[corner] + 1] ? 0 : size_at(corner));
  }
  std::uint32_t size_at(std::uint32_t corner) const {
    return mesh.starts[elements[corner] + 1] - mesh.starts[elements[corner]];
  }
};

/// Sets `sources` to the corner of `mesh` that each corner of the result stands for.
TraversedMesh encode_traversal(RangeEncoder& coder, const Mesh& mesh, std::vector<std::uint32_t>& sources);
TraversedMesh decode_traversal(RangeDecoder& coder, MemoryLimit memory);

}  // namespace dynmesh
