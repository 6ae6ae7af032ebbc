// The vertex count, the elements and each corner's vertex, UV row and fan.
#pragma once

#include <cstdint>

#include "base/memory_limit.hpp"
#include "dynmesh/mesh.hpp"
#include "entropy/range_coder.hpp"

namespace dynmesh {

/// `reordered` makes it try the cheap description of a mesh from `reorder_mesh`.
void encode_connectivity(RangeEncoder& coder, const Mesh& mesh, bool reordered);

/// Returns the number of rows that `corner_uvs` indexes.
std::uint32_t decode_connectivity(RangeDecoder& coder, Mesh& mesh, MemoryLimit memory);

}  // namespace dynmesh
