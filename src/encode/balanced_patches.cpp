#include "encode/balanced_patches.hpp"

#include <metis.h>

#include <algorithm>

#include "dynmesh/error.hpp"

namespace dynmesh {

namespace {

std::vector<std::uint8_t> partition(const Graph& graph, std::uint32_t count) {
  constexpr std::uint32_t least_cluster_size = 8;
  auto vertices = static_cast<idx_t>(graph.vertex_count());
  auto parts = static_cast<idx_t>(std::clamp(graph.vertex_count() / least_cluster_size, 1U, count));
  std::vector<idx_t> part_of(vertices);
  if (parts > 1 && graph.edge_count() > 0) {
    std::vector<idx_t> starts{0};
    std::vector<idx_t> links;
    for (idx_t vertex = 0; vertex < vertices; ++vertex) {
      links.insert(links.end(), graph.ring(vertex).begin(), graph.ring(vertex).end());
      starts.push_back(static_cast<idx_t>(links.size()));
    }
    idx_t constraints = 1;
    idx_t cut = 0;
    if (METIS_PartGraphRecursive(&vertices, &constraints, starts.data(), links.data(), nullptr, nullptr,
                                 nullptr, &parts, nullptr, nullptr, nullptr, &cut,
                                 part_of.data()) != METIS_OK) {
      throw Error("METIS could not split the mesh into " + std::to_string(count) + " clusters");
    }
  } else {
    for (idx_t vertex = 0; vertex < vertices; ++vertex)
      part_of[vertex] = static_cast<idx_t>(std::int64_t{vertex} * parts / vertices);
  }
  std::vector<int> numbers(parts, -1);
  std::vector<std::uint8_t> labels;
  labels.reserve(part_of.size());
  int used = 0;
  for (const idx_t part : part_of) {
    if (numbers[part] < 0) numbers[part] = used++;
    labels.push_back(static_cast<std::uint8_t>(numbers[part]));
  }
  return labels;
}

}  // namespace

std::vector<std::uint8_t> spatial_clusters(const Graph& graph, std::span<const std::uint32_t> order,
                                           std::uint32_t count) {
  std::vector<std::uint32_t> places(graph.vertex_count(), no_index);
  std::uint32_t placed = 0;
  for (const std::uint32_t point : order) {
    if (places[point] == no_index) places[point] = placed++;
  }
  std::vector<Edge> edges;
  for (std::uint32_t point = 0; point < places.size(); ++point) {
    for (const std::uint32_t other : graph.ring(point)) {
      if (other > point) edges.emplace_back(places[point], places[other]);
    }
  }
  const std::vector<std::uint8_t> by_place = partition(Graph(placed, edges), count);
  std::vector<std::uint8_t> labels(places.size());
  for (std::size_t point = 0; point < labels.size(); ++point) labels[point] = by_place[places[point]];
  return labels;
}

}  // namespace dynmesh
