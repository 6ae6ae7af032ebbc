#include "mesh/graph.hpp"

#include <numeric>

namespace dynmesh {

Graph::Graph(std::uint32_t vertex_count, std::span<const Edge> edges) : starts_(vertex_count + 1) {
  for (const auto& [a, b] : edges) {
    ++starts_[a + 1];
    ++starts_[b + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<std::uint32_t> unsorted(starts_.back());
  std::vector<std::uint32_t> ends(starts_);
  for (const auto& [a, b] : edges) {
    unsorted[ends[a]++] = b;
    unsorted[ends[b]++] = a;
  }
  // Transposing a symmetric graph sorts each ring and brings repeats together.
  std::vector<std::uint32_t> sorted(unsorted.size());
  ends = starts_;
  for (std::uint32_t vertex = 0; vertex < vertex_count; ++vertex) {
    for (std::uint32_t i = starts_[vertex]; i < starts_[vertex + 1]; ++i) {
      const std::uint32_t other = unsorted[i];
      const bool repeat = ends[other] > starts_[other] && sorted[ends[other] - 1] == vertex;
      if (other != vertex && !repeat) sorted[ends[other]++] = vertex;
    }
  }
  neighbours_.reserve(sorted.size() / 2);
  for (std::uint32_t vertex = 0; vertex < vertex_count; ++vertex) {
    const auto start = static_cast<std::uint32_t>(neighbours_.size());
    neighbours_.insert(neighbours_.end(), sorted.begin() + starts_[vertex], sorted.begin() + ends[vertex]);
    starts_[vertex] = start;
  }
  starts_.back() = static_cast<std::uint32_t>(neighbours_.size());
}

std::vector<Edge> mesh_edges(const Mesh& mesh) {
  std::vector<Edge> edges;
  edges.reserve(mesh.corners.size());
  for (std::size_t index = 0; index < mesh.element_count(); ++index) {
    if (mesh.kinds[index] == ElementKind::points) continue;
    const auto corners = mesh.element(index);
    for (std::size_t i = 1; i < corners.size(); ++i) edges.emplace_back(corners[i - 1], corners[i]);
    if (mesh.kinds[index] == ElementKind::polygon && corners.size() > 2) {
      edges.emplace_back(corners.back(), corners.front());
    }
  }
  return edges;
}

}  // namespace dynmesh
