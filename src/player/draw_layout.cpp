#include "player/draw_layout.hpp"

#include <map>
#include <numeric>

#include "mesh/drawing.hpp"

namespace dynmesh::playback {
namespace {

std::vector<std::uint32_t> counting(std::size_t count) {
  std::vector<std::uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace

Primitive primitive_of(const Mesh& mesh, std::size_t element) {
  const ElementKind kind = drawn_kind(mesh.kinds[element], mesh.element(element).size());
  return kind == ElementKind::polygon ? Primitive::triangles
         : kind == ElementKind::line  ? Primitive::lines
                                      : Primitive::points;
}

std::size_t DrawLayout::row_count(Rows rows) {
  return rows == Rows::vertices ? mesh_->vertex_count : vertices(rows).size();
}

std::span<const std::uint32_t> DrawLayout::vertices(Rows rows) {
  if (rows == Rows::corners) return mesh_->corners;
  const std::span<const std::uint32_t> all = split().vertices;
  return rows == Rows::vertices ? all.first(mesh_->vertex_count) : all;
}

std::vector<std::uint32_t> DrawLayout::corners(Rows rows) {
  if (rows == Rows::corners) return counting(mesh_->corners.size());
  const std::span<const std::uint32_t> firsts = std::span(split().corners).first(row_count(rows));
  return {firsts.begin(), firsts.end()};
}

const NormalLayout& DrawLayout::shading(Rows rows) {
  const bool soft = rows == Rows::vertices || mesh_->corner_fans.empty();
  std::optional<NormalLayout>& layout = soft ? soft_shading_ : own_shading_;
  if (!layout) layout = soft ? vertex_layout(*mesh_) : completed_fan_layout(*mesh_);
  return *layout;
}

const DrawLayout::Split& DrawLayout::split() {
  if (split_) return *split_;
  const Mesh& mesh = *mesh_;
  Split split{counting(mesh.vertex_count), std::vector(mesh.vertex_count, no_index), mesh.corners};
  const auto look = [&](std::uint32_t corner) {
    return std::array{mesh.corners[corner], mesh.corner_uvs.empty() ? 0 : mesh.corner_uvs[corner],
                      mesh.corner_fans.empty() ? 0 : mesh.corner_fans[corner]};
  };
  std::map<std::array<std::uint32_t, 3>, std::uint32_t> copies;
  for (std::uint32_t corner = 0; corner < mesh.corners.size(); ++corner) {
    const std::uint32_t vertex = mesh.corners[corner];
    if (split.corners[vertex] == no_index) split.corners[vertex] = corner;
    if (look(split.corners[vertex]) == look(corner)) continue;
    const auto [copy, is_new] = copies.try_emplace(look(corner), split.vertices.size());
    split.rows[corner] = copy->second;
    if (!is_new) continue;
    split.vertices.push_back(vertex);
    split.corners.push_back(corner);
  }
  return split_.emplace(std::move(split));
}

std::vector<std::uint32_t> DrawLayout::indices(Primitive primitive, Rows rows,
                                               std::span<const double> positions) {
  const Mesh& mesh = *mesh_;
  if (mesh.element_count() == 0) return counting(primitive == Primitive::points ? row_count(rows) : 0);
  std::vector<std::uint32_t> indices;
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    if (primitive_of(mesh, element) != primitive) continue;
    const std::span<const std::uint32_t> vertices = mesh.element(element);
    const std::uint32_t first = mesh.starts[element];
    if (primitive == Primitive::triangles && vertices.size() == 3) {  // Most elements; they need no work.
      indices.insert(indices.end(), {first, first + 1, first + 2});
      continue;
    }
    const ElementKind kind = drawn_kind(mesh.kinds[element], vertices.size());
    for (const std::uint32_t place : drawn_corners(kind, vertices, positions))
      indices.push_back(first + place);
  }
  if (rows == Rows::corners) return indices;
  const std::vector<std::uint32_t>& row_of = rows == Rows::vertices ? mesh.corners : split().rows;
  for (std::uint32_t& index : indices) index = row_of[index];
  return indices;
}

}  // namespace dynmesh::playback
