#include "file_formats/gltf/read_mesh.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/nearest_float.hpp"
#include "dynmesh/limits.hpp"
#include "file_formats/gltf/accessor.hpp"
#include "file_formats/gltf/materials.hpp"
#include "file_formats/gltf/read_uvs.hpp"

namespace dynmesh::gltf {
namespace {

using Indices = std::vector<std::uint32_t>;

Indices read_indices(Document& document, const tinygltf::Primitive& primitive, VertexRange range) {
  Indices indices;
  if (primitive.indices == -1) {
    document.spend(range.count);
    indices.resize(range.count);
    std::iota(indices.begin(), indices.end(), range.first);
    return indices;
  }
  for (const double index : read_accessor(document, primitive.indices, 1, "indices")) {
    indices.push_back(range.first + to_index(index, range.count, "vertex"));
  }
  return indices;
}

/// Adds a run of points or a polyline, in pieces where it is longer than an element may be.
void add_run(Mesh& mesh, ElementKind kind, std::span<const std::uint32_t> run) {
  const std::size_t overlap = kind == ElementKind::line ? 1 : 0;
  while (run.size() > overlap) {
    const std::size_t size = std::min<std::size_t>(run.size(), limits::element_size);
    mesh.add_element(kind, run.first(size));
    run = run.subspan(size - overlap);
  }
}

void add_elements(Mesh& mesh, int mode, Indices indices) {
  const auto add_groups = [&](ElementKind kind, std::size_t size) {
    if (indices.size() % size != 0) {
      throw Error("a primitive has " + std::to_string(indices.size()) + " indices, not a multiple of " +
                  std::to_string(size));
    }
    for (std::size_t i = 0; i < indices.size(); i += size) mesh.add_element(kind, {&indices[i], size});
  };
  // Strips repeat an index to jump to another place; those triangles are not part of the surface.
  const auto add_triangle = [&](std::size_t a, std::size_t b, std::size_t c) {
    if (indices[a] == indices[b] || indices[b] == indices[c] || indices[a] == indices[c]) return;
    mesh.add_element(ElementKind::polygon, std::array{indices[a], indices[b], indices[c]});
  };
  switch (mode) {
    case TINYGLTF_MODE_POINTS:
      return add_run(mesh, ElementKind::points, indices);
    case TINYGLTF_MODE_LINE:
      return add_groups(ElementKind::line, 2);
    case TINYGLTF_MODE_LINE_LOOP:
      indices.push_back(indices.front());
      [[fallthrough]];
    case TINYGLTF_MODE_LINE_STRIP:
      return add_run(mesh, ElementKind::line, indices);
    case TINYGLTF_MODE_TRIANGLES:
      return add_groups(ElementKind::polygon, 3);
    case TINYGLTF_MODE_TRIANGLE_STRIP:
      for (std::size_t i = 0; i + 2 < indices.size(); ++i) add_triangle(i, i + 1 + i % 2, i + 2 - i % 2);
      return;
    case TINYGLTF_MODE_TRIANGLE_FAN:
      for (std::size_t i = 0; i + 2 < indices.size(); ++i) add_triangle(i + 1, i + 2, 0);
      return;
    default:
      throw Error("primitive mode " + std::to_string(mode) + " is not in glTF 2");
  }
}

/// One attribute over the whole mesh, with `fill` where a part lacks it. It is empty if all do.
struct Attribute {
  const char* name;
  std::uint32_t width;
  double fill;
  std::vector<double> values{};

  std::size_t width_in(const Document& document, const tinygltf::Primitive& primitive) const {
    const auto found = primitive.attributes.find(name);
    if (found == primitive.attributes.end()) return 0;
    return tinygltf::GetNumComponentsInType(item(document.model.accessors, found->second, "accessor").type);
  }

  /// `own_width` may be less than `width`: colours come with and without alpha.
  void read(Document& document, const tinygltf::Primitive& primitive, VertexRange range,
            std::size_t vertex_count, std::size_t own_width) {
    const auto found = primitive.attributes.find(name);
    if (found == primitive.attributes.end()) return;
    const std::vector<double> own = read_attribute(document, found->second, range.count, own_width, name);
    values.resize(vertex_count * width, fill);
    for (std::size_t v = 0; v < range.count; ++v) {
      std::copy_n(&own[v * own_width], own_width, &values[(range.first + v) * width]);
    }
  }

  void add_to(Mesh& mesh, ChannelKind kind) {
    if (values.empty()) return;
    for (double& value : values) value = nearest_float(value);
    mesh.channels.push_back({kind, NumberType::float32, "", width, std::move(values)});
  }
};

void note_dropped_attributes(Document& document, const tinygltf::Primitive& primitive) {
  for (const auto& [name, accessor] : primitive.attributes) {
    const bool is_used = name == "POSITION" || name == "NORMAL" || name.starts_with("TEXCOORD_") ||
                         name == "COLOR_0" || name.starts_with("JOINTS_") || name.starts_with("WEIGHTS_");
    if (!is_used) document.dropped.insert("the attribute " + one_line(name));
    if (name == "NORMAL" && primitive.mode < TINYGLTF_MODE_TRIANGLES) {
      document.dropped.insert("the normals of points and lines");
    }
  }
}

std::vector<double> read_attributes(Document& document, std::span<const Drawing> drawings,
                                    std::span<const VertexRange> ranges, bool keep_normals, Mesh& mesh) {
  Attribute colours{"COLOR_0", 3, 1};
  Attribute normals{"NORMAL", 3, 0};
  for (const Drawing& drawing : drawings) {
    if (colours.width_in(document, *drawing.primitive) == 4) colours.width = 4;
  }
  std::size_t next_part = 0;
  for (const auto& [primitive, part, object] : drawings) {
    if (part != next_part) continue;
    ++next_part;
    const std::size_t colour_width = colours.width_in(document, *primitive) == 4 ? 4 : 3;
    colours.read(document, *primitive, ranges[part], mesh.vertex_count, colour_width);
    if (keep_normals) normals.read(document, *primitive, ranges[part], mesh.vertex_count, 3);
    note_dropped_attributes(document, *primitive);
  }
  // Exporters write NaN for the normal of a degenerate face. It is rebuilt anyway.
  std::replace_if(
      normals.values.begin(), normals.values.end(), [](double value) { return !std::isfinite(value); }, 0);
  colours.add_to(mesh, ChannelKind::colour);
  return std::move(normals.values);
}

/// Gives the corners that were just added their UVs and fans. glTF splits a vertex at a hard edge, so
/// each vertex is one fan. `first_uv` is the row of the first vertex of `range`.
void add_corner_data(Mesh& mesh, const tinygltf::Primitive& primitive, VertexRange range,
                     std::optional<std::uint32_t> first_uv, bool keep_normals) {
  const bool has_normals =
      keep_normals && primitive.attributes.contains("NORMAL") && primitive.mode >= TINYGLTF_MODE_TRIANGLES;
  for (std::size_t corner = mesh.corner_uvs.size(); corner < mesh.corners.size(); ++corner) {
    mesh.corner_uvs.push_back(first_uv ? *first_uv + mesh.corners[corner] - range.first : no_index);
    mesh.corner_fans.push_back(has_normals ? 0 : no_index);
  }
}

void clear_if_unused(Indices& per_corner) {
  if (std::all_of(per_corner.begin(), per_corner.end(), [](std::uint32_t i) { return i == no_index; })) {
    per_corner = {};
  }
}

std::string object_name(const tinygltf::Model& model, std::size_t node) {
  std::string name = one_line(model.nodes[node].name);
  if (name.empty()) name = one_line(model.meshes[model.nodes[node].mesh].name);
  return name.empty() ? "node_" + std::to_string(node) : name;
}

}  // namespace

SceneMesh read_mesh(Document& document, const Rig& rig, std::span<const Drawing> drawings,
                    const std::string& library_name, bool keep_normals) {
  SceneMesh scene;
  Mesh& mesh = scene.mesh;
  std::vector<VertexRange> ranges;
  for (const Part& part : rig.parts) {
    ranges.push_back({mesh.vertex_count, static_cast<std::uint32_t>(part.positions.size() / 3)});
    mesh.vertex_count += ranges.back().count;
  }
  scene.rest_normals = read_attributes(document, drawings, ranges, keep_normals, mesh);

  const auto state = [&](StatementKind kind, const std::string& text) {
    mesh.statements.push_back({kind, static_cast<std::uint32_t>(mesh.element_count()), text});
  };
  MaterialLibrary library;
  if (!document.model.materials.empty()) {
    library = to_library(document);
    mesh.materials.push_back({library_name, library.text});
    state(StatementKind::material_library, library_name);
  }
  UvReader uvs(document, mesh.vertex_count);
  std::size_t next_object = 0;
  int material = -1;
  for (const auto& [primitive, part, object] : drawings) {
    const bool starts_object = object >= next_object;
    if (starts_object) state(StatementKind::object, object_name(document.model, rig.parts[part].node));
    next_object = object + 1;
    if (primitive->material != material || (starts_object && material != -1)) {
      material = primitive->material;
      state(StatementKind::material,
            material == -1 ? library.names.back()
                           : library.names[checked_index(document.model.materials, material, "material")]);
    }
    Indices indices = read_indices(document, *primitive, ranges[part]);
    const bool is_strip_or_fan = primitive->mode > TINYGLTF_MODE_TRIANGLES;
    if (mesh.corners.size() + indices.size() * (is_strip_or_fan ? 3 : 1) > limits::corners) {
      throw Error(ErrorCode::limit,
                  "the scene passes the limit of " + std::to_string(limits::corners) + " corners");
    }
    add_elements(mesh, primitive->mode, std::move(indices));
    add_corner_data(mesh, *primitive, ranges[part], uvs.read(*primitive, ranges[part]), keep_normals);
  }
  uvs.finish(mesh);
  clear_if_unused(mesh.corner_fans);
  return scene;
}

}  // namespace dynmesh::gltf
