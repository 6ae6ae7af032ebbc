// Finds the hard and soft edges behind a file's normals.
#pragma once

#include <span>

#include "file_formats/mesh_file.hpp"

namespace dynmesh {

/// Sets `file.mesh.corner_fans`, and labels the copies of a vertex that share a normal in a seam channel.
/// `others` are frames in other poses, which tell a hard edge between coplanar faces from a soft one;
/// those with other faces are ignored.
void derive_fans(MeshFile& file, std::span<const MeshFile> others);

}  // namespace dynmesh
