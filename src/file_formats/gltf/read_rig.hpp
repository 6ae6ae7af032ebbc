// Builds a Rig from a document, checking every index and size on the way.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "file_formats/gltf/document.hpp"
#include "file_formats/gltf/rig.hpp"

namespace dynmesh::gltf {

/// A primitive to draw, and the part that holds its vertices. Primitives may share a part.
struct Drawing {
  const tinygltf::Primitive* primitive;
  std::size_t part;
  std::size_t object;  ///< Counts the placed meshes.
};

/// The nodes and skins, with no parts or tracks yet.
Rig read_skeleton(Document& document);

/// Adds the parts of the default scene, depth first, and returns what to draw with them.
std::vector<Drawing> read_parts(Document& document, Rig& rig);

/// Adds the tracks of the clip with this name or index, of every clip for "all", or else of the first, if
/// there is one. Where several clips animate one property of a node, the first has it.
void read_clip(Document& document, const std::optional<std::string>& clip, Rig& rig);

}  // namespace dynmesh::gltf
