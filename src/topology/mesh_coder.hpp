// The whole Mesh, kept exactly.
#pragma once

#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
#include "base/memory_limit.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

struct Reordering {
  Mesh mesh;
  std::vector<std::uint32_t> vertex_map;   ///< The input vertex of each new vertex.
  std::vector<std::uint32_t> uv_map;       ///< The same for the rows that `corner_uvs` indexes.
  std::vector<std::uint32_t> element_map;  ///< The same for elements; empty if there is no element channel.
  std::vector<std::uint32_t> corner_map;   ///< The same for corners; empty if there are no fans.
};

/// The order of vertices, elements, first corners and UV rows that is cheapest to code. Winding is kept,
/// and no element passes a statement.
Reordering reorder_mesh(const Mesh& mesh);

/// The first of `statements` that stands between two of the `elements` where none of `usual` does, or null.
const Statement* misplaced_statement(std::span<const Statement> statements, std::span<const Statement> usual,
                                     std::size_t elements);

/// Throws if the frame has a statement between elements where the mesh has none.
Frame reorder_frame(const Frame& frame, const Reordering& reordering);

/// `reordered` says that `mesh` came from `reorder_mesh`; if that is untrue the mesh is still kept exactly.
Bytes encode_mesh(const Mesh& mesh, bool reordered);
Mesh decode_mesh(ByteSpan bytes, MemoryLimit memory);

}  // namespace dynmesh
