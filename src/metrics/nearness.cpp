#include "metrics/nearness.hpp"

namespace dynmesh {

bool is_fragmented(const Graph& graph) {
  // A surface has at least 1.5 edges for each point once it is more than a few faces wide.
  constexpr double least_surface_edges = 1.3;
  return static_cast<double>(graph.edge_count()) < least_surface_edges * graph.vertex_count();
}

}  // namespace dynmesh
