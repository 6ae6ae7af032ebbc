#include "exact/channels.hpp"

namespace dynmesh {

Graph channel_graph(const Mesh& mesh, const Channel& channel) {
  if (!is_per_corner(mesh, channel)) return mesh_graph(mesh);
  Mesh chart;
  chart.kinds = mesh.kinds;
  chart.starts = mesh.starts;
  chart.corners = mesh.corner_uvs;
  std::vector<Edge> edges = mesh_edges(chart);
  std::erase_if(edges, [](const Edge& edge) { return edge.first == no_index || edge.second == no_index; });
  return {static_cast<std::uint32_t>(row_count(channel)), edges};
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
