// Normals from positions. Each polygon counts by its angle at the vertex, as in Blender (Thürmer and
// Wüthrich 1998), so the result does not depend on how a surface is divided.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

/// Which corners share a normal. It is the same for every frame.
struct NormalLayout {
  std::uint32_t count = 0;
  std::vector<std::uint32_t> corner_normals;  ///< Per corner a row of the normals, or `no_index`.
};

/// One row for each fan in `Mesh::corner_fans`; the fans that only one polygon uses share a row.
/// Empty if the mesh has no fans.
NormalLayout fan_layout(const Mesh& mesh);

/// Row v is the normal of vertex v, with every edge soft.
NormalLayout vertex_layout(const Mesh& mesh);

/// x, y and z of each row, of unit length. A row with no area around it gets +z.
std::vector<float> rebuild_normals(const Mesh& mesh, const NormalLayout& layout,
                                   std::span<const double> positions);

}  // namespace dynmesh
