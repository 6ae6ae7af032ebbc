// Between `Frame::normals` and the lists of normals that mesh files have.
#pragma once

#include "file_formats/mesh_file.hpp"
#include "mesh/normals.hpp"

namespace dynmesh {

/// The normals of `file`, which has the elements of `mesh`, as a frame of that mesh has them. A corner with
/// none gets 0.
std::vector<float> frame_normals(const MeshFile& file, const Mesh& mesh);

/// One for each vertex. Corners that differ are averaged.
std::vector<float> normals_by_vertex(const Mesh& mesh, std::span<const float> frame_normals);

struct IndexedNormals {
  std::vector<float> rows;
  std::vector<std::uint32_t> corner_normals;  ///< Per corner a row, or `no_index`.
};

/// Corners with the same normal share a row. If the mesh has no fans, row v is the normal of vertex v.
IndexedNormals indexed_normals(const Mesh& mesh, std::span<const float> frame_normals);

}  // namespace dynmesh
