#include <map>

#include "base/quoted_text.hpp"
#include "file_formats/alembic/schemas.hpp"
#include "scene/limits.hpp"

namespace dynmesh::alembic {
namespace {

const Property* array_in(const Property& compound, std::string_view name, ValueType type,
                         std::uint8_t extent = 1) {
  const Property* array = compound.member(name, PropertyKind::array, type);
  return array != nullptr && array->extent == extent ? array : nullptr;
}

Parameter parameter_in(const Property& geometry, std::string_view name, std::uint8_t extent) {
  const Property* outer = geometry.member(name);
  if (outer == nullptr) return {};
  const std::string_view scope = metadata_value(outer->metadata, "geoScope");
  const bool per_vertex = scope == "vtx" || scope == "var";
  if (!per_vertex && scope != "fvr") return {};
  if (outer->kind != PropertyKind::compound)
    return {array_in(geometry, name, ValueType::float32, extent), nullptr, per_vertex};
  const Parameter indexed{array_in(*outer, ".vals", ValueType::float32, extent),
                          array_in(*outer, ".indices", ValueType::uint32), per_vertex};
  return indexed.values != nullptr && indexed.indices != nullptr ? indexed : Parameter{};
}

ShapeSource shape_source(const Object& object, ObjectKind kind, const std::string& path) {
  ShapeSource shape{path, kind};
  const Property* geometry = object.properties.member(".geom");
  if (geometry == nullptr) return shape;
  shape.positions = array_in(*geometry, "P", ValueType::float32, 3);
  if (kind == ObjectKind::curves) shape.counts = array_in(*geometry, "nVertices", ValueType::int32);
  if (kind != ObjectKind::mesh && kind != ObjectKind::subdivision) return shape;
  shape.counts = array_in(*geometry, ".faceCounts", ValueType::int32);
  shape.indices = array_in(*geometry, ".faceIndices", ValueType::int32);
  shape.uvs = parameter_in(*geometry, "uv", 2);
  shape.normals = parameter_in(*geometry, "N", 3);
  for (const Object& child : object.children) {
    const Property* set =
        kind_of(child) == ObjectKind::face_set ? child.properties.member(".faceset") : nullptr;
    if (const Property* faces = set != nullptr ? array_in(*set, ".faces", ValueType::int32) : nullptr)
      shape.face_sets.emplace_back(child.name, faces);
  }
  return shape;
}

class SceneBinder {
 public:
  SceneBinder(const Archive& archive, const ArchiveReader& reader)
      : reader_(reader), binding_(bind_nodes(archive, reader)), scene_(binding_.scene) {}

  Binding bind() && {
    for (std::uint32_t node = 1; node < scene_.nodes.size(); ++node) {
      if (is_geometry(scene_.nodes[node].kind)) bind_shape(node);
    }
    const std::vector<scene::Placement> placements = place_nodes(scene_, reader_.memory());
    std::vector<bool> over_shape(placements.size());
    std::vector<bool> moves_geometry(scene_.nodes.size());
    for (std::size_t index = placements.size() - 1; index > 0; --index) {
      if (!over_shape[index] && !scene_.nodes[placements[index].node].has_shape()) continue;
      over_shape[placements[index].parent] = moves_geometry[placements[index].node] = true;
    }
    for (std::uint32_t node = 1; node < scene_.nodes.size(); ++node) {
      if (scene_.nodes[node].kind == ObjectKind::transform) bind_transform(node, moves_geometry[node]);
    }
    return std::move(binding_);
  }

 private:
  std::string path_of(std::uint32_t node) const {
    return node == 0 ? "" : path_of(scene_.nodes[node].parent) + '/' + scene_.nodes[node].name;
  }

  std::uint32_t timing_index(const Timing& timing) {
    const auto [entry, added] = timings_.try_emplace(timing, timings_.size());
    if (added) scene_.timings.push_back(timing);
    return entry->second;
  }

  /// The timing of the first of `properties` that changes, or else one sample. Those that are constant still
  /// add their times to the frames'.
  std::uint32_t timing_of(std::initializer_list<const Property*> properties) {
    const Property* leader = nullptr;
    for (const Property* property : properties) {
      if (property == nullptr) continue;
      if (leader == nullptr) timing_index((leader = property)->timing);
      if (!reader_.is_constant(*property)) return timing_index(property->timing);
    }
    return timing_index({leader->timing.sampling, 1});
  }

  void bind_shape(std::uint32_t node) {
    ShapeSource source = shape_source(*binding_.objects[node], scene_.nodes[node].kind, path_of(node));
    if (source.positions == nullptr) return;
    const Property& positions = *source.positions;
    const std::uint64_t length = reader_.length(positions, 0);
    bool changing = false;
    for (std::uint32_t sample = 0; !changing && sample < positions.timing.count;
         sample = positions.next_slot(sample))
      changing = reader_.length(positions, sample) != length;
    if (!changing && length == 0) return;
    for (const Property* faces : {source.counts, source.indices})
      changing = changing || (faces != nullptr && !reader_.is_constant(*faces));
    const auto [entry, added] = shapes_.try_emplace(identity_of(source), scene_.shapes.size());
    scene_.nodes[node].target = entry->second;
    if (!added) return;
    scene_.shapes.push_back({timing_of({source.positions, source.counts, source.indices}), changing});
    binding_.shapes.push_back(std::move(source));
  }

  /// Many exporters repeat an object instead of making an instance, and their library then shares its blobs.
  Digest identity_of(const ShapeSource& source) const {
    std::vector<const Property*> properties = source.mesh_properties();
    properties.insert(properties.end(), {source.positions, source.normals.values, source.normals.indices});
    Digest print{static_cast<std::uint64_t>(source.kind),
                 source.uvs.per_vertex + 2U * source.normals.per_vertex};
    for (const Property* property : properties) {
      print = fold_digest(print, property != nullptr ? reader_.fingerprint(*property) : Digest{});
      print = fold_digest(print, {property != nullptr ? property->timing.sampling : 0});
    }
    for (const auto& face_set : source.face_sets)
      print = fold_digest(print, murmur_hash(bytes_of<char>(face_set.first)));
    return print;
  }

  void bind_transform(std::uint32_t node, bool moves_geometry) {
    const Property* compound = binding_.objects[node]->properties.member(".xform");
    if (compound == nullptr) return;
    TransformSource source{path_of(node), compound->member(".vals", PropertyKind::scalar, ValueType::float64),
                           compound->member(".inherits", PropertyKind::scalar, ValueType::boolean)};
    if (source.values == nullptr)
      source.values = compound->member(".vals", PropertyKind::array, ValueType::float64);
    const Property* codes = compound->member(".ops", PropertyKind::scalar, ValueType::uint8);
    if (codes == nullptr) source.values = nullptr;
    if (source.values == nullptr && source.inherits == nullptr) return;
    scene::Transform transform{timing_of({source.values, source.inherits}), {}};
    if (!moves_geometry) return;
    for (const std::uint8_t code : source.values != nullptr ? reader_.read(*codes, 0).bytes : Bytes{}) {
      transform.operations.push_back(static_cast<scene::Operation>(code >> 4));
      if (transform.operations.back() >= scene::Operation::pose)
        throw_bad_archive(quoted_text(source.path) + " has an unknown operation");
      scene::require_within(transform.operations.size(), scene::most_operations, "the length of a transform");
    }
    if (source.values != nullptr) {
      const std::vector<double> first = reader_.read(*source.values, 0).as<double>();
      scene_.transformed = scene_.transformed || scene_.count(transform.timing) > 1 ||
                           first.size() != width_of(transform.operations) ||
                           compose(transform.operations, first) != scene::Affine{};
    }
    scene_.nodes[node].target = static_cast<std::uint32_t>(scene_.transforms.size());
    scene_.transforms.push_back(std::move(transform));
    binding_.transforms.push_back(std::move(source));
  }

  const ArchiveReader& reader_;
  Binding binding_;
  scene::Scene& scene_;
  std::map<Timing, std::uint32_t> timings_;
  std::map<Digest, std::uint32_t> shapes_;
};

}  // namespace

Binding bind_scene(const Archive& archive, const ArchiveReader& reader) {
  return SceneBinder(archive, reader).bind();
}

}  // namespace dynmesh::alembic
