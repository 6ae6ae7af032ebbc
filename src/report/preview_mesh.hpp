// What the report draws: the mesh itself or, if that is too large, a coarser one on some of its vertices.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh::report {

/// More vertices leave room for fewer frames. Indices must fit in 16 bits.
inline constexpr std::uint32_t most_preview_vertices = 60'000;
/// Of triangles, and of lines. A surface has about two triangles a vertex.
inline constexpr std::size_t most_preview_elements = 150'000;

struct PreviewMesh {
  std::vector<std::uint32_t> vertices;  ///< Their indices in the original, ascending.
  // These index `vertices`. The page draws a vertex that neither uses as a point.
  std::vector<std::array<std::uint16_t, 3>> triangles;
  std::vector<std::array<std::uint16_t, 2>> lines;
  std::uint32_t all_vertices = 0;  ///< How many the original has.
  bool thinned = false;            ///< There were too many triangles or lines, and some were left out.
};

PreviewMesh preview_mesh(const Mesh& mesh, std::span<const double> first_frame);

}  // namespace dynmesh::report
