// Fits one frame file to the mesh of its sequence.
#pragma once

#include "file_formats/mesh_file.hpp"

namespace dynmesh {

/// Where faces come from: the first frame, which every other must match, or a file the user chose.
enum class FaceSource { first_frame, chosen };

/// Moves the positions of `file`, and all in which it differs from `base`, into a frame. Throws if the
/// two have other vertices or faces.
Frame match_frame(MeshFile& file, const MeshFile& base, FaceSource faces, bool positions_only);

/// Whether a file can be a frame of another's mesh and lose nothing.
enum class Fit { none, renumbered_uvs, exact };

/// `faces` holds the elements of `file`: it is the file's own mesh, or the known one if they were skipped. An
/// STL file that fits is welded as `base` is.
Fit fit_to(MeshFile& file, const Mesh& faces, const MeshFile& base);

/// Why the elements of two files, which have the same vertex count, are not the same.
std::string describe_other_faces(const MeshFile& file, const MeshFile& base);

/// Warns if `file` has elements that are not those of the chosen mesh `base`, in any order.
void warn_of_other_faces(MeshFile& file, const MeshFile& base);

}  // namespace dynmesh
