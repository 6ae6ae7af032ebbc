#include "mesh/connected_parts.hpp"

#include <algorithm>
#include <numeric>

namespace dynmesh {

std::vector<std::uint32_t> connected_parts(const Graph& graph, std::span<const Edge> more_edges) {
  std::vector<std::uint32_t> roots(graph.vertex_count());
  std::iota(roots.begin(), roots.end(), 0);
  const auto root_of = [&](std::uint32_t point) {
    while (roots[point] != point) point = roots[point] = roots[roots[point]];
    return point;
  };
  const auto join = [&](std::uint32_t a, std::uint32_t b) {
    a = root_of(a);
    b = root_of(b);
    roots[std::max(a, b)] = std::min(a, b);
  };
  for (std::uint32_t point = 0; point < roots.size(); ++point) {
    for (const std::uint32_t other : graph.ring(point)) {
      if (other < point) join(point, other);
    }
  }
  for (const auto& [a, b] : more_edges) join(a, b);
  // A point's link goes to a lower point, which has been given its part's number already.
  std::uint32_t count = 0;
  for (std::uint32_t point = 0; point < roots.size(); ++point)
    roots[point] = roots[point] == point ? count++ : roots[roots[point]];
  return roots;
}

}  // namespace dynmesh
