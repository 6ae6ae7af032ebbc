#include "file_formats/gltf/write_glb.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "file_formats/gltf/materials.hpp"
#include "file_formats/mesh_file.hpp"
#include "mesh/colours.hpp"

namespace dynmesh::gltf {
namespace {

/// A GLB is under 4 GiB; this leaves room for the JSON.
constexpr std::size_t most_buffer_bytes = 0xF0000000;

/// The length of the well-formed UTF-8 character at the start of `text`, or 0.
std::size_t utf8_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  const char32_t least = std::array<char32_t, 3>{0x80, 0x800, 0x10000}[length - 2];
  return code < least || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : length;
}

/// JSON must be UTF-8. Bytes that are not are taken for Latin-1, as older exporters write names.
std::string to_utf8(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const auto byte = static_cast<unsigned char>(text[0]);
    result += text.substr(0, length);
    if (length == 0) result += {static_cast<char>(0xC0 | byte >> 6), static_cast<char>(0x80 | (byte & 0x3F))};
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

template <class T>
int add_accessor(tinygltf::Model& model, std::span<const T> values, std::size_t width, int target) {
  std::vector<unsigned char>& buffer = model.buffers[0].data;
  if (buffer.size() + values.size_bytes() > most_buffer_bytes) {
    throw Error(ErrorCode::limit,
                "the GLB would pass the format's limit of 4 GiB; write a point cache instead");
  }
  tinygltf::BufferView& view = model.bufferViews.emplace_back();
  view.buffer = 0;
  view.byteOffset = buffer.size();
  view.byteLength = values.size_bytes();
  view.target = target;
  const auto* bytes = reinterpret_cast<const unsigned char*>(values.data());
  buffer.insert(buffer.end(), bytes, bytes + values.size_bytes());

  tinygltf::Accessor& accessor = model.accessors.emplace_back();
  accessor.bufferView = static_cast<int>(model.bufferViews.size() - 1);
  accessor.componentType =
      std::is_same_v<T, float> ? TINYGLTF_COMPONENT_TYPE_FLOAT : TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
  accessor.type =
      std::array{TINYGLTF_TYPE_SCALAR, TINYGLTF_TYPE_VEC2, TINYGLTF_TYPE_VEC3, TINYGLTF_TYPE_VEC4}[width - 1];
  accessor.count = values.size() / width;
  return accessor.bufferView;
}

/// For positions and key times, whose bounds glTF requires.
int add_bounded(tinygltf::Model& model, std::span<const float> values, std::size_t width, int target) {
  const int index = add_accessor(model, values, width, target);
  std::vector<double>& least = model.accessors.back().minValues;
  std::vector<double>& most = model.accessors.back().maxValues;
  least.assign(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(width));
  most = least;
  for (std::size_t i = 0; i < values.size(); ++i) {
    least[i % width] = std::min<double>(least[i % width], values[i]);
    most[i % width] = std::max<double>(most[i % width], values[i]);
  }
  return index;
}

class PrimitiveWriter {
 public:
  /// `colours` are those of the mesh's vertices, as glTF wants them.
  PrimitiveWriter(tinygltf::Model& model, const Batch& batch, std::span<const double> colours)
      : model_(model), batch_(batch), colours_(colours) {}

  tinygltf::Primitive write(const Mesh& mesh, const MorphFit& fit) {
    tinygltf::Primitive primitive;
    primitive.mode = batch_.kind == ElementKind::polygon ? TINYGLTF_MODE_TRIANGLES
                     : batch_.kind == ElementKind::line  ? TINYGLTF_MODE_LINE
                                                         : TINYGLTF_MODE_POINTS;
    primitive.material = static_cast<int>(batch_.material);
    primitive.indices =
        add_accessor(model_, std::span(batch_.indices), 1, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
    const bool has_normals = uses(&BatchVertex::normal);
    primitive.attributes["POSITION"] = add_positions(fit.positions.base);
    if (has_normals) primitive.attributes["NORMAL"] = add_normals(fit.normals.base, 1);
    if (uses(&BatchVertex::uv)) {
      primitive.attributes["TEXCOORD_0"] = add_uvs(*find_channel(mesh, ChannelKind::uv));
    }
    if (const Channel* colours = find_channel(mesh, ChannelKind::colour)) {
      primitive.attributes["COLOR_0"] = add_colours(colours->width);
    }
    for (std::size_t t = 0; t < fit.positions.targets.size(); ++t) {
      std::map<std::string, int>& target = primitive.targets.emplace_back();
      target["POSITION"] = add_positions(fit.positions.targets[t]);
      if (has_normals) target["NORMAL"] = add_normals(fit.normals.targets[t], 0);
    }
    return primitive;
  }

 private:
  bool uses(std::uint32_t BatchVertex::*row) const {
    return std::any_of(batch_.vertices.begin(), batch_.vertices.end(),
                       [&](const BatchVertex& vertex) { return vertex.*row != no_index; });
  }

  /// `number(vertex, i)` for each of the batch's vertices and each i under `width`. glTF allows only
  /// finite numbers.
  template <class Number>
  std::vector<float> gather(std::size_t width, Number number) const {
    constexpr double largest = std::numeric_limits<float>::max();
    std::vector<float> values;
    values.reserve(width * batch_.vertices.size());
    for (const BatchVertex& vertex : batch_.vertices) {
      for (std::size_t i = 0; i < width; ++i) {
        const double value = number(vertex, i);
        values.push_back(std::isnan(value) ? 0 : static_cast<float>(std::clamp(value, -largest, largest)));
      }
    }
    return values;
  }

  template <class Number>
  int add_attribute(std::size_t width, Number number) {
    return add_accessor<float>(model_, gather(width, number), width, TINYGLTF_TARGET_ARRAY_BUFFER);
  }

  int add_positions(std::span<const float> rows) {
    const auto number = [&](const BatchVertex& vertex, std::size_t i) {
      return rows[3 * vertex.position + i];
    };
    return add_bounded(model_, gather(3, number), 3, TINYGLTF_TARGET_ARRAY_BUFFER);
  }

  /// A vertex that nothing draws gets (0, 0, `spare_z`).
  int add_normals(std::span<const float> rows, float spare_z) {
    return add_attribute(3, [&](const BatchVertex& vertex, std::size_t i) {
      return vertex.normal != no_index ? rows[3 * vertex.normal + i] : i == 2 ? spare_z : 0;
    });
  }

  int add_uvs(const Channel& uvs) {
    return add_attribute(2, [&](const BatchVertex& vertex, std::size_t i) {
      const double value = vertex.uv != no_index && i < uvs.width ? uvs.values[uvs.width * vertex.uv + i] : 0;
      return i == 0 ? value : 1 - value;
    });
  }

  int add_colours(std::size_t width) {
    return add_attribute(width == 4 ? 4 : 3, [&](const BatchVertex& vertex, std::size_t i) {
      return std::clamp(colours_[width * vertex.position + (width < 3 ? 0 : i)], 0.0, 1.0);
    });
  }

  tinygltf::Model& model_;
  const Batch& batch_;
  std::span<const double> colours_;
};

/// Every node's weights follow the one sampler.
void add_clip(tinygltf::Model& model, std::span<const float> times, std::span<const float> weights) {
  tinygltf::Animation& clip = model.animations.emplace_back();
  clip.name = "animation";
  tinygltf::AnimationSampler& sampler = clip.samplers.emplace_back();
  sampler.input = add_bounded(model, times, 1, 0);
  sampler.output = add_accessor(model, weights, 1, 0);
  for (const int node : model.scenes[0].nodes) {
    tinygltf::AnimationChannel& channel = clip.channels.emplace_back();
    channel.sampler = 0;
    channel.target_node = node;
    channel.target_path = "weights";
  }
}

}  // namespace

void write_glb(std::ostream& stream, const SequenceInfo& info, const Batches& batches, const MorphFit& fit,
               std::span<const float> times, const WarningHandler& warn) {
  const Mesh& mesh = info.mesh;
  tinygltf::Model model;
  model.asset.generator = "dynmesh";
  model.buffers.resize(1);
  model.scenes.resize(1);
  model.defaultScene = 0;

  LibraryMaterials library = from_libraries(mesh.materials, batches.materials);
  if (library.has_textures) warn("textures are not embedded; materials keep their name and colour");
  model.materials = std::move(library.materials);
  for (tinygltf::Material& material : model.materials) material.name = to_utf8(material.name);

  for (const std::string& name : batches.objects) {
    tinygltf::Node& node = model.nodes.emplace_back();
    node.mesh = static_cast<int>(model.meshes.size());
    node.name = model.meshes.emplace_back().name = to_utf8(name);
    if (fit.origin != Point{}) node.translation.assign(fit.origin.begin(), fit.origin.end());
    model.scenes[0].nodes.push_back(node.mesh);
  }
  std::vector<double> colours;
  if (const Channel* channel = find_channel(mesh, ChannelKind::colour)) {
    colours = unit_colours(*channel, channel->values, colour_space(info.format), ColourSpace::linear);
  }
  for (const Batch& batch : batches.batches) {
    model.meshes[batch.object].primitives.push_back(PrimitiveWriter(model, batch, colours).write(mesh, fit));
  }
  if (!fit.weights.empty()) add_clip(model, times, fit.weights);
  if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&model, stream, false, true)) {
    throw Error(ErrorCode::io, "the GLB could not be written");
  }
}

}  // namespace dynmesh::gltf
