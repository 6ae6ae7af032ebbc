// Connectivity up to order: the elements as a traversal meets them.
#pragma once

#include <cstdint>
#include <vector>

#include "base/memory_limit.hpp"
#include "dynmesh/mesh.hpp"
#include "entropy/range_coder.hpp"
#include "topology/connectivity_statistics.hpp"
#include "topology/connectivity_tool.hpp"
#include "topology/sides.hpp"

namespace dynmesh {

/// Covers the traversal and the later stages of the connectivity decoder.
constexpr std::uint64_t connectivity_bytes(std::uint64_t corners, std::uint64_t elements,
                                           std::uint64_t vertices) {
  return 36 * corners + 24 * elements + 36 * vertices;
}

/// The most that a corner can need, which is when it is an element and a vertex by itself.
inline constexpr std::uint64_t connectivity_bytes_per_corner = connectivity_bytes(1, 1, 1);

struct TraversedMesh {
  /// Elements only. Vertices are numbered as they were met, and unused ones are not counted.
  Mesh mesh;
  /// For each corner, the corner whose side the traversal glued to its side, or `no_index`.
  std::vector<std::uint32_t> twins;
  ElementFinder finder;

  Spot spot_at(std::uint32_t corner) const { return finder.spot_at(mesh, corner); }
  Spot spot_of(std::uint32_t element) const { return finder.spot_of(mesh, element); }
  std::uint32_t element_at(std::uint32_t corner) const { return spot_at(corner).element; }
};

/// Sets `sources` to the corner of `mesh` that each corner of the result stands for. Without `with_twins`
/// the result's `twins` stay empty, which changes no byte.
TraversedMesh encode_traversal(RangeEncoder& coder, const Mesh& mesh, ConnectivityTool tool, bool with_twins,
                               std::vector<std::uint32_t>& sources,
                               ConnectivityStatistics* statistics = nullptr);
TraversedMesh decode_traversal(RangeDecoder& coder, ConnectivityTool tool, bool with_twins,
                               MemoryLimit memory, ConnectivityStatistics* statistics = nullptr);

/// The same traversal, which is that of either tool, without twins and without the time that coding takes.
TraversedMesh traverse(const Mesh& mesh, std::vector<std::uint32_t>& sources);

/// The vertices as the traversal meets them, and then the unused ones. This is the `vertex_map` of
/// `reorder_mesh`.
std::vector<std::uint32_t> traversal_order(const Mesh& mesh);

}  // namespace dynmesh
