#pragma once

#include "file_formats/mesh_file.hpp"
#include "file_formats/ply/ply_values.hpp"

namespace dynmesh {

/// The type to record for values that a file of `format` declares as `declared`. The decimals of an
/// ASCII "float" are seldom a float's value, so they count as text.
NumberType stored_type(NumberType declared, FileFormat format);

/// Reads the vertex element into the positions and channels of `file`. Normals become a channel too.
void read_ply_vertices(PlyValueReader& in, const PlyElement& element, const ParseOptions& options,
                       MeshFile& file);

}  // namespace dynmesh
