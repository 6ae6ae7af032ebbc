// The vertex count, the elements and each corner's vertex, UV row and fan.
#pragma once

#include <cstdint>

#include "base/memory_limit.hpp"
#include "dynmesh/mesh.hpp"
#include "entropy/range_coder.hpp"
#include "topology/connectivity_statistics.hpp"
#include "topology/connectivity_tool.hpp"

namespace dynmesh {

/// The quick tool for a mesh that is large or subdivided. Either tool keeps any mesh.
ConnectivityTool choose_connectivity_tool(const Mesh& mesh);

/// `reordered` makes it try the cheap description of a mesh from `reorder_mesh`. The thorough tool starts
/// from `statistics`, if it is given any, and adds to them.
void encode_connectivity(RangeEncoder& coder, const Mesh& mesh, bool reordered,
                         ConnectivityTool tool = ConnectivityTool::thorough,
                         ConnectivityStatistics* statistics = nullptr);

/// Returns the number of rows that `corner_uvs` indexes.
std::uint32_t decode_connectivity(RangeDecoder& coder, Mesh& mesh, MemoryLimit memory,
                                  ConnectivityTool tool = ConnectivityTool::thorough,
                                  ConnectivityStatistics* statistics = nullptr);

}  // namespace dynmesh
