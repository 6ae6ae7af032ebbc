// Normals from positions. Each polygon counts by its angle at the vertex, as in Blender (Thürmer and
// Wüthrich 1998), so the result does not depend on how a surface is divided. FROZEN.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

/// The channel in which vertices with the same label above 0 are shaded as one, as are the copies that
/// glTF makes of a vertex on a UV seam.
inline constexpr std::string_view seam_channel = "soft_seam";
/// The same labels where a reader worked them out from an OBJ or PLY file's normals, so that they are no
/// property to write back. No PLY property can have this name.
inline constexpr std::string_view derived_seam_channel = "soft seam";

inline bool is_seam_channel(const Channel& channel) {
  return channel.width == 1 && (channel.name == seam_channel || channel.name == derived_seam_channel);
}

/// Per vertex, the first that is shaded as one with it.
std::vector<std::uint32_t> seam_leaders(const Mesh& mesh);

/// Which corners share a normal. It is the same for every frame.
struct NormalLayout {
  std::uint32_t count = 0;
  std::vector<std::uint32_t> corner_normals;  ///< Per corner a row of the normals, or `no_index`.
  std::vector<std::uint32_t> leaders;         ///< Empty, or per row the row whose normal it takes.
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
