#include "segment/layout.hpp"

#include <algorithm>
#include <numeric>

#include "topology/vertex_labels.hpp"

namespace dynmesh {

Layout::Layout(const Mesh& mesh, ByteSpan weld)
    : representatives(mesh.vertex_count), point_of(mesh.vertex_count), weld_bytes(weld.begin(), weld.end()) {
  std::iota(representatives.begin(), representatives.end(), 0);
  if (!weld.empty()) representatives = decode_weld(mesh, weld);
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    const bool own = representatives[vertex] == vertex;
    point_of[vertex] = own ? static_cast<std::uint32_t>(vertex_of.size()) : point_of[representatives[vertex]];
    if (own) vertex_of.push_back(vertex);
  }
  std::vector<Edge> edges = mesh_edges(mesh);
  if (is_welded()) {
    for (Edge& edge : edges) edge = {point_of[edge.first], point_of[edge.second]};
  }
  graph = Graph(static_cast<std::uint32_t>(vertex_of.size()), edges);
}

void Layout::split(const Mesh& mesh, ByteSpan clusters, bool with_triangles) {
  cluster_bytes.assign(clusters.begin(), clusters.end());
  with_triangles_ = with_triangles;
  const std::vector<std::uint8_t> labels =
      clusters.empty() ? std::vector<std::uint8_t>(vertex_of.size()) : decode_labels(graph, clusters);
  const std::size_t count = *std::max_element(labels.begin(), labels.end()) + 1;
  std::vector<std::vector<std::uint32_t>> members(count);
  std::vector<std::uint32_t> local(labels.size());
  for (std::uint32_t point = 0; point < labels.size(); ++point) {
    local[point] = static_cast<std::uint32_t>(members[labels[point]].size());
    members[labels[point]].push_back(point);
  }
  std::vector<std::vector<Triangle>> triangles(count);
  for (std::size_t element = 0; with_triangles && element < mesh.element_count(); ++element) {
    const auto corners = mesh.element(element);
    for (std::size_t i = 2; mesh.kinds[element] == ElementKind::polygon && i < corners.size(); ++i) {
      const std::uint32_t a = point_of[corners[0]];
      const std::uint32_t b = point_of[corners[i - 1]];
      const std::uint32_t c = point_of[corners[i]];
      if (a == b || b == c || a == c || labels[a] != labels[b] || labels[a] != labels[c]) continue;
      triangles[labels[a]].push_back({local[a], local[b], local[c]});
    }
  }
  const auto subgraph = [&](const std::vector<std::uint32_t>& points) {
    std::vector<Edge> edges;
    for (const std::uint32_t point : points) {
      for (const std::uint32_t other : graph.ring(point)) {
        if (other > point && labels[other] == labels[point]) edges.emplace_back(local[point], local[other]);
      }
    }
    return Graph(static_cast<std::uint32_t>(points.size()), edges);
  };
  patches.clear();
  for (std::size_t label = 0; label < count; ++label) {
    if (members[label].empty()) throw_damaged("a cluster is empty");
    Surface surface(count == 1 ? graph : subgraph(members[label]), std::move(triangles[label]));
    patches.push_back({std::move(members[label]), std::move(surface)});
  }
}

bool Layout::matches(ByteSpan weld, ByteSpan clusters, bool with_triangles) const {
  return with_triangles == with_triangles_ &&
         std::equal(weld.begin(), weld.end(), weld_bytes.begin(), weld_bytes.end()) &&
         std::equal(clusters.begin(), clusters.end(), cluster_bytes.begin(), cluster_bytes.end());
}

}  // namespace dynmesh
