// STL lists three positions for each triangle and no vertices. These find the vertices.
#pragma once

#include <filesystem>
#include <span>

#include "file_formats/mesh_file.hpp"

namespace dynmesh {

/// Makes the corners at each position one vertex. Vertices are numbered in order of use.
void weld_by_position(MeshFile& file);

/// Gives `file` the vertices and corners of `mesh`, if that has as many triangles and the corners of each of
/// its vertices are at one position in `file` too. Otherwise it returns false and changes nothing.
bool weld_like(MeshFile& file, const Mesh& mesh);

/// Welds only those corners of `file` that also stay together in the `later` files, as far as these show the
/// same surface. Two vertices that merely touch in `file`, like closed lips, thus stay two.
void weld_for_run(MeshFile& file, std::span<const std::filesystem::path> later, unsigned threads);

}  // namespace dynmesh
