#include "exact/channels.hpp"

namespace dynmesh {

Graph index_graph(const Mesh& mesh, std::span<const std::uint32_t> indices, std::uint32_t count) {
  return {count, mesh, indices};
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
