// Points that are coded together, and how they connect.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "spatial/hierarchy.hpp"

namespace dynmesh {

using Triangle = std::array<std::uint32_t, 3>;

/// With so few edges, neighbours are found among decoded positions instead. FROZEN.
inline bool is_point_cloud(const Graph& graph) { return 4 * graph.edge_count() < graph.vertex_count(); }

class Surface {
 public:
  /// With `keeps_hierarchies`, each hierarchy is built only once, for about 100 bytes a point.
  Surface(Graph graph, std::vector<Triangle> triangles, bool keeps_hierarchies)
      : graph_(std::move(graph)),
        triangles_(std::move(triangles)),
        kept_(keeps_hierarchies ? std::make_unique<Kept>() : nullptr) {}

  const Graph& graph() const { return graph_; }
  /// Polygons as fans. Only gate traversal needs them.
  const std::vector<Triangle>& triangles() const { return triangles_; }

  /// Any thread may call it.
  std::shared_ptr<const Hierarchy> hierarchy(std::size_t width) const {
    const auto build = [&] { return std::make_shared<const Hierarchy>(build_hierarchy(graph_, width)); };
    if (!kept_) return build();
    const std::lock_guard lock(kept_->mutex);
    std::shared_ptr<const Hierarchy>& found = kept_->by_width[width];
    if (!found) found = build();
    return found;
  }

 private:
  struct Kept {
    std::mutex mutex;
    std::map<std::size_t, std::shared_ptr<const Hierarchy>> by_width;
  };

  Graph graph_;
  std::vector<Triangle> triangles_;
  std::unique_ptr<Kept> kept_;
};

}  // namespace dynmesh
