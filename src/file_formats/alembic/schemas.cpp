#include "file_formats/alembic/schemas.hpp"

#include <algorithm>
#include <map>

#include "base/quoted_text.hpp"

namespace dynmesh::alembic {
namespace {

constexpr std::array<std::pair<ObjectKind, std::string_view>, 8> known_schemas{{
    {ObjectKind::transform, transform_schema},
    {ObjectKind::mesh, "AbcGeom_PolyMesh_v1"},
    {ObjectKind::subdivision, "AbcGeom_SubD_v1"},
    {ObjectKind::points, "AbcGeom_Points_v1"},
    {ObjectKind::curves, "AbcGeom_Curve_v2"},
    {ObjectKind::face_set, "AbcGeom_FaceSet_v1"},
    {ObjectKind::camera, "AbcGeom_Camera_v1"},
    {ObjectKind::light, "AbcGeom_Light_v1"},
}};

const Property* instance_source(const Object& object) {
  if (metadata_value(object.metadata, "isInstance") != "1") return nullptr;
  return object.properties.member(".instanceSource", PropertyKind::scalar, ValueType::string);
}

Visibility visibility_of(const Object& object, const ArchiveReader& reader) {
  const Property* visible = object.properties.member("visible", PropertyKind::scalar, ValueType::int8);
  if (visible == nullptr) return Visibility::shown;
  if (!reader.is_constant(*visible)) return Visibility::changing;
  return reader.read(*visible, 0).bytes == Bytes{0} ? Visibility::hidden : Visibility::shown;
}

void add_nodes(Binding& binding, const Object& object, std::uint32_t parent, const ArchiveReader& reader) {
  const auto number = static_cast<std::uint32_t>(binding.objects.size());
  binding.objects.push_back(&object);
  binding.scene.nodes.push_back(
      number == 0 ? scene::Node{}
                  : scene::Node{object.name, parent, kind_of(object), visibility_of(object, reader)});
  for (const Object& child : object.children) add_nodes(binding, child, number, reader);
}

void find_instance_sources(Binding& binding, const ArchiveReader& reader) {
  std::vector<scene::Node>& nodes = binding.scene.nodes;
  std::map<std::pair<std::uint32_t, std::string_view>, std::uint32_t> children;
  for (std::uint32_t node = 1; node < nodes.size(); ++node)
    children[{nodes[node].parent, nodes[node].name}] = node;
  for (std::uint32_t node = 1; node < nodes.size(); ++node) {
    if (nodes[node].kind != ObjectKind::instance) continue;
    const Bytes bytes = reader.read(*instance_source(*binding.objects[node]), 0).bytes;
    const std::string path(bytes.begin(), std::find(bytes.begin(), bytes.end(), 0));
    std::uint32_t source = 0;
    for (std::string_view rest = path; !rest.empty();) {
      const std::string_view name = rest.substr(0, rest.find('/'));
      rest.remove_prefix(std::min(name.size() + 1, rest.size()));
      if (name.empty()) continue;
      if (nodes[source].kind == ObjectKind::instance) source = nodes[source].target;
      const auto found = children.find({source, name});
      if (found == children.end())
        throw_bad_archive("the instance " + quoted_text(nodes[node].name) + " repeats " + quoted_text(path) +
                          ", which is not there");
      source = found->second;
    }
    nodes[node].target = source;
  }
}

}  // namespace

std::string_view schema_of(ObjectKind kind) {
  for (const auto& [its_kind, schema] : known_schemas) {
    if (its_kind == kind) return schema;
  }
  return {};
}

ObjectKind kind_of(const Object& object) {
  if (instance_source(object) != nullptr) return ObjectKind::instance;
  const std::string_view schema = metadata_value(object.metadata, "schema");
  for (const auto& [kind, its_schema] : known_schemas) {
    if (its_schema == schema) return kind;
  }
  return schema.empty() ? ObjectKind::group : ObjectKind::other;
}

std::vector<const Property*> ShapeSource::mesh_properties() const {
  std::vector<const Property*> properties{counts, indices, uvs.values, uvs.indices};
  for (const auto& face_set : face_sets) properties.push_back(face_set.second);
  return properties;
}

Binding bind_nodes(const Archive& archive, const ArchiveReader& reader) {
  Binding binding;
  binding.scene.samplings = archive.samplings;
  add_nodes(binding, archive.top, no_index, reader);
  find_instance_sources(binding, reader);
  return binding;
}

}  // namespace dynmesh::alembic
