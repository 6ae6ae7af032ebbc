#include "exact/channels.hpp"

namespace dynmesh {

Graph index_graph(const Mesh& mesh, std::span<const std::uint32_t> indices, std::uint32_t count) {
  std::vector<Edge> edges;
  edges.reserve(indices.size());
  const auto join = [&](std::uint32_t a, std::uint32_t b) {
    if (indices[a] != no_index && indices[b] != no_index) edges.emplace_back(indices[a], indices[b]);
  };
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    if (mesh.kinds[element] == ElementKind::points) continue;
    const std::uint32_t last = mesh.starts[element + 1] - 1;
    for (std::uint32_t corner = mesh.starts[element]; corner < last; ++corner) join(corner, corner + 1);
    if (mesh.kinds[element] == ElementKind::polygon) join(last, mesh.starts[element]);
  }
  return {count, edges};
}

Graph channel_graph(const Mesh& mesh, const Channel& channel) {
  return index_graph(mesh, is_per_corner(mesh, channel) ? mesh.corner_uvs : mesh.corners, row_count(channel));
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
