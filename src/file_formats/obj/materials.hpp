// The .mtl files that `mtllib` lines name.
#pragma once

#include <filesystem>
#include <vector>

#include "dynmesh/mesh.hpp"
#include "file_formats/warnings.hpp"

namespace dynmesh {

/// Fills `mesh.materials` for the OBJ file `obj`. It loads only regular files that are named .mtl, both
/// as written and after following links.
void load_materials(const std::filesystem::path& obj, Mesh& mesh, Warnings& warnings);

/// Replaces the `mtllib` statements by one for each of `materials`.
void name_libraries(std::vector<Statement>& statements, const std::vector<MaterialFile>& materials);

}  // namespace dynmesh
