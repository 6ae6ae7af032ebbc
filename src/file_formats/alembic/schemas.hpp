// Finds in an archive the scene that playback needs: which objects have geometry, and what moves them.
#pragma once

#include "file_formats/alembic/ogawa/reader.hpp"
#include "scene/scene.hpp"

namespace dynmesh::alembic {

inline constexpr std::string_view transform_schema = "AbcGeom_Xform_v3";

/// The schema that is written for a kind of object, or nothing.
std::string_view schema_of(ObjectKind kind);
ObjectKind kind_of(const Object& object);

/// A geometry parameter, such as UVs. With `indices`, item j is row `indices[j]` of `values`.
struct Parameter {
  const Property* values = nullptr;
  const Property* indices = nullptr;
  bool per_vertex = false;  ///< If not, it has an item for each corner.
};

/// An array of floats that travels in a track, as a channel of the shape's mesh.
struct Attribute {
  const Property* property = nullptr;
  Channel channel;  ///< Without values.
};

struct ShapeSource {
  std::string path;
  ObjectKind kind = ObjectKind::mesh;
  const Property* positions = nullptr;
  const Property* counts = nullptr;  ///< Of each face's corners, or each curve's vertices.
  const Property* indices = nullptr;
  Parameter uvs = {};
  Parameter normals = {};
  std::vector<std::pair<std::string, const Property*>> face_sets = {};
  // What else its frames are to have.
  bool gives_normals = false;
  bool plain_normals = false;
  std::vector<Attribute> attributes = {};

  /// Those that its mesh is made from. Some are null.
  std::vector<const Property*> mesh_properties() const;
};

struct TransformSource {
  std::string path;
  const Property* values = nullptr;
  const Property* inherits = nullptr;
};

struct Binding {
  scene::Scene scene;
  std::vector<const Object*> objects;  ///< For each node.
  std::vector<ShapeSource> shapes;
  std::vector<TransformSource> transforms;
};

/// The tree alone, in which only instances have targets.
Binding bind_nodes(const Archive& archive, const ArchiveReader& reader);
/// The result points into `archive`.
Binding bind_scene(const Archive& archive, const ArchiveReader& reader);

}  // namespace dynmesh::alembic
