#include "exact/channels.hpp"

#include <array>

namespace dynmesh {
namespace {

/// Calls `visit(element, corner, next)` for each side of a polygon and each segment of a line.
template <class Visit>
void visit_sides(const Mesh& mesh, Visit visit) {
  for (std::uint32_t element = 0; element < mesh.element_count(); ++element) {
    if (mesh.kinds[element] == ElementKind::points) continue;
    const std::uint32_t last = mesh.starts[element + 1] - 1;
    for (std::uint32_t corner = mesh.starts[element]; corner < last; ++corner)
      visit(element, corner, corner + 1);
    if (mesh.kinds[element] == ElementKind::polygon) visit(element, last, mesh.starts[element]);
  }
}

}  // namespace

Graph index_graph(const Mesh& mesh, std::span<const std::uint32_t> indices, std::uint32_t count) {
  return {count, mesh, indices};
}

Graph channel_graph(const Mesh& mesh, const Channel& channel) {
  return index_graph(mesh, is_per_corner(mesh, channel) ? mesh.corner_uvs : mesh.corners, row_count(channel));
}

Graph element_graph(const Mesh& mesh) {
  std::vector<std::array<std::uint32_t, 3>> sides;
  sides.reserve(mesh.corners.size());
  visit_sides(mesh, [&](std::uint32_t element, std::uint32_t a, std::uint32_t b) {
    const auto [low, high] = std::minmax(mesh.corners[a], mesh.corners[b]);
    sides.push_back({low, high, element});
  });
  // Entries that compare equal are identical, so an unstable sort gives the same result everywhere.
  std::sort(sides.begin(), sides.end());
  std::vector<Edge> edges;
  for (std::size_t i = 1; i < sides.size(); ++i) {
    if (sides[i][0] == sides[i - 1][0] && sides[i][1] == sides[i - 1][1])
      edges.emplace_back(sides[i - 1][2], sides[i][2]);
  }
  return {static_cast<std::uint32_t>(mesh.element_count()), edges};
}

std::vector<double> gather_rows(std::span<const double> values, std::uint32_t width,
                                std::span<const std::uint32_t> rows) {
  std::vector<double> gathered;
  gathered.reserve(rows.size() * width);
  for (const std::size_t row : rows) {
    for (std::uint32_t column = 0; column < width; ++column) gathered.push_back(values[row * width + column]);
  }
  return gathered;
}

}  // namespace dynmesh
