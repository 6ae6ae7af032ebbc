// Which vertices are neighbours. Polygons of any size, lines and non-manifold meshes all reduce to this.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

using Edge = std::pair<std::uint32_t, std::uint32_t>;

class Graph {
 public:
  Graph() = default;
  /// Loops and repeated edges are dropped.
  Graph(std::uint32_t vertex_count, std::span<const Edge> edges);

  std::uint32_t vertex_count() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
  std::size_t edge_count() const { return neighbours_.size() / 2; }

  /// In ascending order.
  std::span<const std::uint32_t> ring(std::uint32_t vertex) const {
    return std::span(neighbours_).subspan(starts_[vertex], starts_[vertex + 1] - starts_[vertex]);
  }

 private:
  std::vector<std::uint32_t> starts_{0};
  std::vector<std::uint32_t> neighbours_;
};

/// The sides of polygons and the segments of lines, once for each element that has them.
std::vector<Edge> mesh_edges(const Mesh& mesh);

inline Graph mesh_graph(const Mesh& mesh) { return {mesh.vertex_count, mesh_edges(mesh)}; }

}  // namespace dynmesh
