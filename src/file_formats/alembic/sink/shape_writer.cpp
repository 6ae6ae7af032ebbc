#include "file_formats/alembic/sink/shape_writer.hpp"

#include "attributes/names.hpp"
#include "exact/channels.hpp"
#include "mesh/channel_lookup.hpp"
#include "mesh/colours.hpp"
#include "scene/limits.hpp"

namespace dynmesh::alembic {
namespace {

constexpr std::string_view curve_type_name = "curveBasisAndType";

/// Linear, not periodic, and with no basis.
Sample linear_curves() { return {{1, 0, 0, 0}}; }

Property array_of(std::string name, ValueType type, std::uint32_t extent = 1, std::string metadata = "") {
  return {std::move(name), std::move(metadata), PropertyKind::array, type, static_cast<std::uint8_t>(extent)};
}

Property bounds_property() {
  return {".selfBnds", "interpretation=box", PropertyKind::scalar, ValueType::float64, 6};
}

Property parameter_of(std::string name, ValueType type, std::uint32_t extent, const std::string& scope,
                      const std::string& interpretation) {
  const char* type_name = type == ValueType::float32 ? "float32_t"
                          : type == ValueType::int32 ? "int32_t"
                                                     : "uint32_t";
  return array_of(std::move(name), type, extent,
                  "arrayExtent=1;geoScope=" + scope +
                      (interpretation.empty() ? "" : ";interpretation=" + interpretation) +
                      ";isGeomParam=true;podExtent=" + std::to_string(extent) + ";podName=" + type_name);
}

Property& member_like(Property& compound, Property prototype) {
  for (;; prototype.name += '_') {
    const Property* found = compound.member(prototype.name);
    if (found == nullptr) return compound.members.emplace_back(std::move(prototype));
    if (found->metadata == prototype.metadata) return compound.members[found - compound.members.data()];
  }
}

template <class T>
Sample integer_sample(std::span<const double> values) {
  std::vector<T> integers(values.size());
  std::transform(values.begin(), values.end(), integers.begin(),
                 [](double value) { return static_cast<T>(static_cast<std::int64_t>(value)); });
  return Sample::of(integers);
}

bool is_id(const Channel& channel) {
  return channel.name == "id" && channel.width == 1 && channel.type >= NumberType::int8;
}

}  // namespace

Object make_object(std::string name, ObjectKind kind) {
  const std::string compound = kind == ObjectKind::transform  ? ".xform"
                               : kind == ObjectKind::face_set ? ".faceset"
                                                              : ".geom";
  const std::string schema(schema_of(kind));
  const std::string metadata =
      "schema=" + schema + (kind == ObjectKind::transform ? "" : ";schemaBaseType=AbcGeom_GeomBase_v1");
  Object object{std::move(name), metadata + ";schemaObjTitle=" + schema + ':' + compound};
  object.properties.members.push_back({compound, metadata});
  return object;
}

std::string object_name(std::string_view text) {
  constexpr std::size_t room_for_suffixes = 32;
  std::string name(text.substr(0, scene::most_name_bytes - room_for_suffixes));
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == '/' || static_cast<unsigned char>(c) <= ' '; }, '_');
  return name.empty() ? "object" : name;
}

void ShapeWriter::fill(Property& property, std::uint32_t count) {
  const Sample empty = property.kind == PropertyKind::array ? Sample{}
                       : property.name == curve_type_name   ? linear_curves()
                                                            : box_sample({});
  writer_->add(property, empty, count - writer_->series(property).count);
}

void ShapeWriter::put(Property& compound, Property prototype, const Sample& sample) {
  prototype.timing.sampling = frame_sampling;
  Property* property = &member_like(compound, prototype);
  // Two channels may have one name.
  while (writer_->series(*property).count > frame_) {
    prototype.name += '_';
    property = &member_like(compound, prototype);
  }
  fill(*property, frame_);
  writer_->add(*property, sample);
}

scene::Box ShapeWriter::write(const MeshPart& part, const FrameContent& content) {
  frame_ = content.index;
  const Mesh& mesh = content.mesh;
  const Sample positions = float_sample(gather_rows(content.frame.positions, 3, part.vertices));
  const std::vector<float> rounded = positions.as<float>();
  const scene::Box box = scene::box_of(std::vector<double>(rounded.begin(), rounded.end()));
  const std::string vertex_scope = part.kind == ObjectKind::points ? "var" : "vtx";
  put(geometry(), bounds_property(), box_sample(box));
  put(geometry(), array_of("P", ValueType::float32, 3, "geoScope=" + vertex_scope + ";interpretation=point"),
      positions);
  if (part.kind == ObjectKind::mesh) {
    put(geometry(), array_of(".faceIndices", ValueType::int32), face_indices(part.mesh));
    put(geometry(), array_of(".faceCounts", ValueType::int32), element_counts(part.mesh));
    put_face_sets(part);
  } else if (part.kind == ObjectKind::curves) {
    put(geometry(), array_of("nVertices", ValueType::int32), element_counts(part.mesh));
    put(geometry(), {std::string(curve_type_name), "", PropertyKind::scalar, ValueType::uint8, 4},
        linear_curves());
  } else {
    std::vector<double> ids(part.vertices.size());
    std::iota(ids.begin(), ids.end(), 0);
    if (const auto id = std::find_if(mesh.channels.begin(), mesh.channels.end(), is_id);
        id != mesh.channels.end())
      ids = gather_rows(values_in(content.frame, mesh, *id), 1, part.vertices);
    put(geometry(), array_of(".pointIds", ValueType::uint64, 1, "geoScope=var"),
        integer_sample<std::uint64_t>(ids));
  }
  const bool by_corner = !mesh.corner_fans.empty();
  const auto has_fan = [&](std::uint32_t corner) { return mesh.corner_fans[corner] != no_index; };
  if (!content.normals.empty() && part.kind == ObjectKind::mesh &&
      (!by_corner || std::any_of(part.corners.begin(), part.corners.end(), has_fan))) {
    std::vector<float> normals;
    for (const std::size_t row : by_corner ? part.corners : part.vertices)
      normals.insert(normals.end(), &content.normals[3 * row], &content.normals[3 * row] + 3);
    put(geometry(), parameter_of("N", ValueType::float32, 3, by_corner ? "fvr" : "vtx", "normal"),
        Sample::of(normals));
  }
  put_uvs(part, content);
  for (const Channel& channel : mesh.channels) {
    if (channel.kind == ChannelKind::uv || !is_attribute(channel) ||
        (is_id(channel) && part.kind == ObjectKind::points))
      continue;
    put_channel(channel, values_in(content.frame, mesh, channel), part.vertices, vertex_scope.c_str(),
                content.format);
  }
  for (std::size_t index = 0; index < mesh.element_channels.size() && !part.elements.empty(); ++index) {
    const Channel& channel = mesh.element_channels[index];
    const auto& own = content.frame.element_channels;
    put_channel(channel, own.empty() ? channel.values : own[index], part.elements, "uni", content.format);
  }
  return box;
}

void ShapeWriter::put_uvs(const MeshPart& part, const FrameContent& content) {
  const Mesh& mesh = content.mesh;
  const Channel* channel = find_channel(mesh, ChannelKind::uv);
  if (channel == nullptr) return;
  const std::vector<double>& values = values_in(content.frame, mesh, *channel);
  const bool by_corner = !mesh.corner_uvs.empty();
  Indices indices = by_corner ? part.corners : part.vertices;
  std::uint32_t first = no_index;
  std::uint32_t end = 0;
  bool gaps = false;
  for (std::uint32_t& row : indices) {
    if (by_corner) row = mesh.corner_uvs[row];
    gaps = gaps || row == no_index;
    first = std::min(first, row);
    end = std::max(end, row + 1);
  }
  if (end == 0) return;
  // Corners that have no UV get a row of zeros after the others.
  std::vector<double> rows(2 * std::size_t{end - first + gaps});
  for (std::size_t row = first; row < end; ++row)
    std::copy_n(&values[row * channel->width], std::min(channel->width, 2U), &rows[2 * (row - first)]);
  for (std::uint32_t& row : indices) row = std::min(row, end) - first;
  const char* scope = by_corner && part.kind == ObjectKind::mesh ? "fvr" : "vtx";
  const Property prototype = parameter_of(".vals", ValueType::float32, 2, scope, "vector");
  Property& holder =
      part.kind == ObjectKind::points ? member_like(geometry(), {".arbGeomParams", ""}) : geometry();
  Property& compound = member_like(holder, {"uv", prototype.metadata});
  put(compound, prototype, float_sample(rows));
  put(compound, array_of(".indices", ValueType::uint32), Sample::of(indices));
}

void ShapeWriter::put_channel(const Channel& channel, std::span<const double> values, const Indices& rows,
                              const char* scope, FileFormat format) {
  const std::string name = attribute_name(channel, Domain::vertices);
  const std::vector<double> own = gather_rows(values, channel.width, rows);
  if (name == "velocity" && channel.width == 3 && scope != std::string_view("uni"))
    return put(geometry(), array_of(".velocities", ValueType::float32, 3, "interpretation=vector"),
               float_sample(own));
  Property& others = member_like(geometry(), {".arbGeomParams", ""});
  if (channel.kind == ChannelKind::colour && channel.width >= 3) {
    const ColourSpace space = colour_space(format);
    put(others,
        parameter_of("Cd", ValueType::float32, channel.width, scope, channel.width == 3 ? "rgb" : "rgba"),
        float_sample(unit_colours(channel, own, space, space)));
  } else if (channel.type >= NumberType::int8) {
    const ValueType type = channel.type == NumberType::uint32 ? ValueType::uint32 : ValueType::int32;
    put(others, parameter_of(object_name(name), type, channel.width, scope, ""),
        integer_sample<std::uint32_t>(own));
  } else {
    const bool normal = name == "normal";
    put(others,
        parameter_of(normal ? "N" : object_name(name), ValueType::float32, channel.width, scope,
                     normal ? "normal" : ""),
        float_sample(own));
  }
}

void ShapeWriter::put_face_sets(const MeshPart& part) {
  std::vector<Object>& children = object_.children;
  for (const FaceSet& set : part.face_sets) {
    const std::string name = object_name(set.name);
    auto child =
        std::find_if(children.begin(), children.end(), [&](const Object& one) { return one.name == name; });
    if (child == children.end()) child = children.insert(child, make_object(name, ObjectKind::face_set));
    Property& compound = child->properties.members[0];
    put(compound, bounds_property(), box_sample({}));
    put(compound, array_of(".faces", ValueType::int32), Sample::of(set.faces));
  }
}

Object ShapeWriter::finish(std::uint32_t frames) && {
  for_each_object(object_, [&](Object& object) {
    for_each_leaf(object.properties, [&](Property& property) { fill(property, frames); });
  });
  return std::move(object_);
}

}  // namespace dynmesh::alembic
