// Materials between glTF and .mtl: the name, base colour and opacity, and the base texture's path.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "dynmesh/mesh.hpp"
#include "file_formats/gltf/document.hpp"

namespace dynmesh::gltf {

/// Stands for a primitive that has no material.
inline constexpr const char* default_material = "default";

struct MaterialLibrary {
  std::vector<std::string> names;  ///< Distinct; one per material, and last the default's.
  std::string text;                ///< The .mtl file.
};

MaterialLibrary to_library(Document& document);

struct LibraryMaterials {
  std::vector<tinygltf::Material> materials;  ///< One per name asked for.
  bool has_textures = false;
};

/// Matt and double-sided, as OBJ viewers draw them. A name that no file defines is white.
LibraryMaterials from_libraries(std::span<const MaterialFile> files, std::span<const std::string> names);

}  // namespace dynmesh::gltf
