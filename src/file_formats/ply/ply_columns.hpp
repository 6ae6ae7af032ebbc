// Which channel each property of a PLY vertex or face goes to.
#pragma once

#include "file_formats/mesh_file.hpp"
#include "file_formats/ply/ply_header.hpp"

namespace dynmesh {

/// Where one property's values go: every `stride`th place from `offset`. With no values it is not kept.
struct PlyColumn {
  std::vector<double>* values = nullptr;
  std::size_t stride = 0;
  std::size_t offset = 0;
};

/// The type to record for values that a file of `format` declares as `declared`. The decimals of an
/// ASCII "float" are seldom a float's value, so they count as text.
NumberType stored_type(NumberType declared, FileFormat format);

/// Adds empty channels to the mesh of `file`, and returns a column for each property. The columns point into
/// those channels and the file's positions. Normals become a channel too.
std::vector<PlyColumn> vertex_columns(const PlyElement& element, const ParseOptions& options, MeshFile& file);

/// The same with element channels. Lists get no values and no warning, and are left to the caller.
std::vector<PlyColumn> face_columns(const PlyElement& element, MeshFile& file);

}  // namespace dynmesh
