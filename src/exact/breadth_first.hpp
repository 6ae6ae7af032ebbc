// FROZEN: format 1 codes values in this order.
#pragma once

#include <cstdint>
#include <vector>

#include "mesh/graph.hpp"

namespace dynmesh {

/// Every vertex, each component from its lowest, so that all but those follow a neighbour.
inline std::vector<std::uint32_t> breadth_first_order(const Graph& graph) {
  std::vector<std::uint32_t> order;
  order.reserve(graph.vertex_count());
  std::vector<bool> queued(graph.vertex_count());
  const auto enqueue = [&](std::uint32_t vertex) {
    if (!queued[vertex]) order.push_back(vertex);
    queued[vertex] = true;
  };
  std::size_t next = 0;
  for (std::uint32_t seed = 0; seed < graph.vertex_count(); ++seed) {
    for (enqueue(seed); next < order.size(); ++next) {
      for (const std::uint32_t neighbour : graph.ring(order[next])) enqueue(neighbour);
    }
  }
  return order;
}

}  // namespace dynmesh
