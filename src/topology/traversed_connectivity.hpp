// Connectivity by way of a traversal, which suits any mesh.
#pragma once

#include <cstdint>

#include "base/memory_limit.hpp"
#include "dynmesh/mesh.hpp"
#include "entropy/range_coder.hpp"
#include "topology/connectivity_statistics.hpp"
#include "topology/connectivity_tool.hpp"

namespace dynmesh {

/// Whether the UV indices are the vertices, with a row for each.
inline bool has_plain_uvs(const Mesh& mesh, std::uint32_t uv_rows) {
  return uv_rows == mesh.vertex_count && mesh.corner_uvs == mesh.corners;
}

/// Whether every corner is in its vertex's first fan, or there are no fans.
inline bool has_plain_fans(const Mesh& mesh) {
  return std::all_of(mesh.corner_fans.begin(), mesh.corner_fans.end(),
                     [](std::uint32_t fan) { return fan == 0; });
}

/// `uv_rows` is the number of rows that `corner_uvs` indexes, and the decoder returns it.
void encode_traversed(RangeEncoder& coder, const Mesh& mesh, std::uint32_t uv_rows, bool reordered,
                      ConnectivityTool tool, ConnectivityStatistics* statistics = nullptr);
std::uint32_t decode_traversed(RangeDecoder& coder, Mesh& mesh, ConnectivityTool tool, MemoryLimit memory,
                               ConnectivityStatistics* statistics = nullptr);

}  // namespace dynmesh
