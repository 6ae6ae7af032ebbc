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
  /// The graph that the elements of `mesh` would have with these `corners`, built without a list of edges.
  /// A corner that is `no_index` joins nothing.
  Graph(std::uint32_t vertex_count, const Mesh& mesh, std::span<const std::uint32_t> corners);

  /// The edges among `members`, which ascend, with each vertex named by its place in that list. `places`
  /// has that place for each member and any number for each other vertex.
  Graph subgraph(std::span<const std::uint32_t> members, std::span<const std::uint32_t> places) const;

  std::uint32_t vertex_count() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
  std::size_t edge_count() const { return neighbours_.size() / 2; }

  /// The neighbours in ascending order, which the format relies on.
  std::span<const std::uint32_t> ring(std::uint32_t vertex) const {
    return std::span(neighbours_).subspan(starts_[vertex], starts_[vertex + 1] - starts_[vertex]);
  }

 private:
  /// `list_edges(join)` calls join(a, b) for each edge, and is called twice.
  template <class ListEdges>
  void build(std::uint32_t vertex_count, ListEdges list_edges);

  std::vector<std::uint32_t> starts_{0};
  std::vector<std::uint32_t> neighbours_;
};

/// The sides of polygons and the segments of lines, once for each element that has them.
std::vector<Edge> mesh_edges(const Mesh& mesh);

inline Graph mesh_graph(const Mesh& mesh) { return {mesh.vertex_count, mesh, mesh.corners}; }

}  // namespace dynmesh
