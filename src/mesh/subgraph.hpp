#pragma once

#include "mesh/graph.hpp"

namespace dynmesh {

/// The edges between `members`, which are in ascending order. `local` gives a vertex's place in that list, or
/// `no_index`.
template <class Local>
Graph subgraph(const Graph& graph, std::span<const std::uint32_t> members, Local local) {
  if (members.size() == graph.vertex_count()) return graph;
  std::vector<Edge> edges;
  for (std::uint32_t place = 0; place < members.size(); ++place) {
    for (const std::uint32_t other : graph.ring(members[place])) {
      if (other > members[place] && local(other) != no_index) edges.emplace_back(place, local(other));
    }
  }
  return {static_cast<std::uint32_t>(members.size()), edges};
}

}  // namespace dynmesh
