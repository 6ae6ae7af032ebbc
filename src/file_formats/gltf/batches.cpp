#include "file_formats/gltf/batches.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "file_formats/gltf/materials.hpp"
#include "file_formats/mesh_file.hpp"
#include "mesh/drawing.hpp"

namespace dynmesh::gltf {
namespace {

/// Follows the statements, and finds the batch for each element.
class BatchFinder {
 public:
  explicit BatchFinder(Batches& result) : result_(result) {}

  void apply(const Statement& statement) {
    if (statement.kind == StatementKind::material) material_ = statement.text;
    if (statement.kind == StatementKind::object) next_object_ = statement.text;
  }

  /// Until it is indexed, a batch has one vertex for each corner that it draws.
  Batch& find(ElementKind kind, bool has_normals) {
    if (next_object_) result_.objects.push_back(*next_object_);
    next_object_.reset();
    const auto [material, is_new_material] = materials_.try_emplace(material_, materials_.size());
    if (is_new_material) result_.materials.push_back(material_);
    const std::size_t object = result_.objects.size() - 1;
    const auto [batch, is_new] =
        batches_.try_emplace({object, material->second, kind, has_normals}, batches_.size());
    if (is_new) result_.batches.push_back({object, material->second, kind, {}, {}});
    return result_.batches[batch->second];
  }

 private:
  Batches& result_;
  std::optional<std::string> next_object_ = "";  ///< An object exists once it has an element.
  std::string material_ = default_material;
  std::map<std::string, std::size_t> materials_;
  std::map<std::tuple<std::size_t, std::size_t, ElementKind, bool>, std::size_t> batches_;
};

/// Merges equal corners into vertices. `undrawn` joins the vertices but gets no index.
void index_batch(Batch& batch, std::span<const BatchVertex> undrawn) {
  const std::vector<BatchVertex> corners = batch.vertices;
  std::vector<BatchVertex>& vertices = batch.vertices;
  vertices.insert(vertices.end(), undrawn.begin(), undrawn.end());
  std::sort(vertices.begin(), vertices.end());
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  vertices.shrink_to_fit();
  for (const BatchVertex& corner : corners) {
    const auto place = std::lower_bound(vertices.begin(), vertices.end(), corner) - vertices.begin();
    batch.indices.push_back(static_cast<std::uint32_t>(place));
  }
}

}  // namespace

NormalLayout shading_layout(const SequenceInfo& info) {
  // A glTF primitive without normals is flat by definition, and stays so.
  return info.format == FileFormat::gltf ? fan_layout(info.mesh) : completed_fan_layout(info.mesh);
}

Batches make_batches(const Mesh& mesh, const NormalLayout& normals, std::span<const double> positions) {
  const bool has_vertex_uvs = mesh.corner_uvs.empty() && find_channel(mesh, ChannelKind::uv) != nullptr;
  Batches result;
  BatchFinder finder(result);
  std::vector<bool> drawn(mesh.vertex_count);
  auto statement = mesh.statements.begin();
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    while (statement != mesh.statements.end() && statement->element <= element) finder.apply(*statement++);
    const std::span<const std::uint32_t> vertices = mesh.element(element);
    if (vertices.empty()) continue;
    const ElementKind kind = drawn_kind(mesh.kinds[element], vertices.size());
    const std::size_t first = mesh.starts[element];
    const bool has_normals =
        kind == ElementKind::polygon && normals.count > 0 && normals.corner_normals[first] != no_index;
    Batch& batch = finder.find(kind, has_normals);
    for (const std::uint32_t place : drawn_corners(kind, vertices, positions)) {
      BatchVertex& corner = batch.vertices.emplace_back();
      corner.position = vertices[place];
      if (has_vertex_uvs) corner.uv = corner.position;
      if (!mesh.corner_uvs.empty()) corner.uv = mesh.corner_uvs[first + place];
      if (has_normals) corner.normal = normals.corner_normals[first + place];
      drawn[corner.position] = true;
    }
  }

  std::vector<BatchVertex> undrawn;
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    if (!drawn[vertex]) undrawn.push_back({vertex, has_vertex_uvs ? vertex : no_index, no_index});
  }
  if (result.batches.empty()) {
    while (statement != mesh.statements.end()) finder.apply(*statement++);
    finder.find(ElementKind::points, false).vertices.swap(undrawn);
  }
  for (Batch& batch : result.batches) {
    index_batch(batch, undrawn);
    undrawn.clear();
  }
  return result;
}

}  // namespace dynmesh::gltf
