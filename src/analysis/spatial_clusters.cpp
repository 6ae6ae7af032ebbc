#include "analysis/spatial_clusters.hpp"

#include <metis.h>

#include <algorithm>

#include "dynmesh/error.hpp"

namespace dynmesh {

std::vector<std::uint8_t> spatial_clusters(const Graph& graph, std::uint32_t count) {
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

}  // namespace dynmesh
