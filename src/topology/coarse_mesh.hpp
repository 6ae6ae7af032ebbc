// The mesh that remains when vertices merge into their neighbours.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

struct CoarseMesh {
  Mesh mesh;
  std::vector<std::uint32_t> kept;     ///< The full vertex of each coarse vertex, ascending.
  std::vector<std::uint32_t> uv_rows;  ///< The full row of each row of the `uv` channel.
  /// For each full element and for the end, how many coarse elements precede it.
  std::vector<std::uint32_t> elements_before;
  std::uint32_t full_vertex_count = 0;
  bool had_corner_uvs = false;
  /// The full element of each coarse element; empty if there is no element channel.
  std::vector<std::uint32_t> elements;
};

/// `survivor[v]` is the kept vertex that v merges into, or v if it is kept. No face of the result has a
/// vertex twice, or the same vertices as another; for that, vertices with one `representative` count as one.
CoarseMesh collapse_mesh(const Mesh& mesh, std::span<const std::uint32_t> survivor,
                         std::span<const std::uint32_t> representative = {});

/// Turns a frame of the full mesh into one of the coarse mesh.
void collapse_frame(Frame& frame, const CoarseMesh& coarse);

}  // namespace dynmesh
