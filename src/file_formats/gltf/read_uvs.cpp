#include "file_formats/gltf/read_uvs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/nearest_float.hpp"
#include "dynmesh/limits.hpp"
#include "file_formats/gltf/accessor.hpp"

namespace dynmesh::gltf {
namespace {

constexpr std::array<double, 6> identity_map{1, 0, 0, 0, 1, 0};

struct TextureUse {
  int texture;
  int set;
  const tinygltf::ExtensionMap* extensions;
};

/// The base colour's texture, which the .mtl file names, or else the first of the others.
std::optional<TextureUse> leading_texture(const tinygltf::Material& material) {
  const auto use = [](const auto& info) { return TextureUse{info.index, info.texCoord, &info.extensions}; };
  const tinygltf::PbrMetallicRoughness& pbr = material.pbrMetallicRoughness;
  for (const TextureUse& texture :
       {use(pbr.baseColorTexture), use(material.normalTexture), use(pbr.metallicRoughnessTexture),
        use(material.emissiveTexture), use(material.occlusionTexture)}) {
    if (texture.texture != -1) return texture;
  }
  return std::nullopt;
}

double transform_number(const tinygltf::Value& value) {
  if (!value.IsNumber()) throw Error("a texture transform has a value that is not a number");
  return value.GetNumberAsDouble();
}

/// KHR_texture_transform scales, then turns, then moves. Optimisers also use it to undo their quantisation.
std::array<double, 6> read_transform(const tinygltf::Value& transform) {
  const auto pair = [&](const char* name, double usual) {
    if (!transform.Has(name)) return std::array{usual, usual};
    const tinygltf::Value& list = transform.Get(name);
    if (list.ArrayLen() != 2)
      throw Error(std::string("the ") + name + " of a texture transform is not two numbers");
    return std::array{transform_number(list.Get(0)), transform_number(list.Get(1))};
  };
  const std::array offset = pair("offset", 0);
  const std::array scale = pair("scale", 1);
  const double angle = transform.Has("rotation") ? transform_number(transform.Get("rotation")) : 0;
  return {std::cos(angle) * scale[0],  std::sin(angle) * scale[1], offset[0],
          -std::sin(angle) * scale[0], std::cos(angle) * scale[1], offset[1]};
}

double rounded_to_float(double value) {
  if (std::abs(value) > std::numeric_limits<float>::max())
    return value * std::numeric_limits<double>::infinity();
  return nearest_float(value);
}

}  // namespace

UvReader::Mapping UvReader::mapping_of(const tinygltf::Primitive& primitive) const {
  Mapping mapping{"TEXCOORD_0", identity_map};
  if (primitive.material == -1) return mapping;
  const std::optional<TextureUse> texture =
      leading_texture(item(document_.model.materials, primitive.material, "material"));
  if (!texture) return mapping;
  int set = texture->set;
  if (const auto found = texture->extensions->find("KHR_texture_transform");
      found != texture->extensions->end()) {
    const tinygltf::Value& transform = found->second;
    mapping.second = read_transform(transform);
    if (transform.Has("texCoord")) set = transform.Get("texCoord").GetNumberAsInt();
  }
  // Where that set is missing the texture cannot be drawn, but the first set is still worth keeping.
  if (std::string name = "TEXCOORD_" + std::to_string(set); primitive.attributes.contains(name))
    mapping.first = std::move(name);
  return mapping;
}

std::optional<std::uint32_t> UvReader::read(const tinygltf::Primitive& primitive, VertexRange range) {
  const auto [unused, is_new_part] = unused_sets_.try_emplace(range.first);
  for (const auto& [name, accessor] : primitive.attributes) {
    if (is_new_part && name.starts_with("TEXCOORD_")) unused->second.insert(name);
  }
  const Mapping mapping = mapping_of(primitive);
  const auto& [name, map] = mapping;
  const auto accessor = primitive.attributes.find(name);
  if (accessor == primitive.attributes.end()) return std::nullopt;
  unused->second.erase(name);

  if (values_.empty()) values_.resize(2 * std::size_t{vertex_count_});
  std::map<Mapping, std::uint32_t>& known = first_rows_[range.first];
  const std::size_t first = known.empty() ? range.first : values_.size() / 2;
  if (const auto [rows, is_new] = known.try_emplace(mapping, first); !is_new) return rows->second;
  if (first + range.count > limits::corners) {
    throw Error(ErrorCode::limit,
                "the scene passes the limit of " + std::to_string(limits::corners) + " UVs");
  }
  const std::vector<double> own = read_attribute(document_, accessor->second, range.count, 2, name.c_str());
  values_.resize(std::max(values_.size(), 2 * (first + range.count)));
  double* row = &values_[2 * first];
  // The identity is skipped, so that a NaN in one coordinate does not spread to the other.
  const bool is_identity = map == identity_map;
  for (std::size_t i = 0; i < own.size(); i += 2) {
    row[i] = is_identity ? own[i] : map[0] * own[i] + map[1] * own[i + 1] + map[2];
    row[i + 1] = is_identity ? own[i + 1] : map[3] * own[i] + map[4] * own[i + 1] + map[5];
  }
  return first;
}

void UvReader::finish(Mesh& mesh) {
  for (const auto& [part, names] : unused_sets_) {
    for (const std::string& name : names) document_.dropped.insert("the attribute " + one_line(name));
  }
  const auto is_none = [](std::uint32_t row) { return row == no_index; };
  if (mesh.corner_uvs == mesh.corners || std::all_of(mesh.corner_uvs.begin(), mesh.corner_uvs.end(), is_none))
    mesh.corner_uvs = {};
  if (values_.empty()) return;
  if (mesh.corner_uvs.empty()) values_.resize(2 * std::size_t{vertex_count_});
  // glTF measures v from the top of an image, and OBJ and PLY from the bottom.
  for (std::size_t i = 0; i < values_.size(); ++i)
    values_[i] = rounded_to_float(i % 2 == 0 ? values_[i] : 1 - values_[i]);
  mesh.channels.insert(mesh.channels.begin(),
                       {ChannelKind::uv, NumberType::float32, "", 2, std::move(values_)});
}

}  // namespace dynmesh::gltf
