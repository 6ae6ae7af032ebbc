#pragma once

#include <span>
#include <string>
#include <vector>

#include "dynmesh/mesh.hpp"
#include "file_formats/gltf/read_rig.hpp"

namespace dynmesh::gltf {

struct SceneMesh {
  Mesh mesh;
  /// Per vertex, the file's normal before any transform, or zeros. Empty if no primitive has normals.
  std::vector<double> rest_normals;
};

/// Joins the drawings into one mesh whose vertices are those of the rig's parts, in order.
/// `library_name` is the name for the .mtl file.
SceneMesh read_mesh(Document& document, const Rig& rig, std::span<const Drawing> drawings,
                    const std::string& library_name, bool keep_normals);

}  // namespace dynmesh::gltf
