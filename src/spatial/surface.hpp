// Vertices that are coded together, and how they connect.
#pragma once

#include <map>

#include "spatial/hierarchy.hpp"

namespace dynmesh {

using Triangle = std::array<std::uint32_t, 3>;

/// With so few edges, neighbours are found among decoded positions instead.
inline bool is_point_cloud(const Graph& graph) { return 4 * graph.edge_count() < graph.vertex_count(); }

class Surface {
 public:
  Surface(Graph graph, std::vector<Triangle> triangles)
      : graph_(std::move(graph)), triangles_(std::move(triangles)) {}

  const Graph& graph() const { return graph_; }
  /// Polygons as fans. Only gate traversal needs them.
  const std::vector<Triangle>& triangles() const { return triangles_; }

  /// Built on first use.
  const Hierarchy& hierarchy(std::size_t width) const {
    auto found = hierarchies_.find(width);
    if (found == hierarchies_.end())
      found = hierarchies_.emplace(width, build_hierarchy(graph_, width)).first;
    return found->second;
  }

 private:
  Graph graph_;
  std::vector<Triangle> triangles_;
  mutable std::map<std::size_t, Hierarchy> hierarchies_;
};

}  // namespace dynmesh
