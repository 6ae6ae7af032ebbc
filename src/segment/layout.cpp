#include "segment/layout.hpp"

#include <algorithm>
#include <numeric>

#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

/// Up to this many points, hierarchies are kept from one use to the next, which trades memory for time.
constexpr std::size_t most_kept_points = 1 << 17;

/// Each point's patch, and its number within that patch.
struct Membership {
  std::vector<std::uint8_t> patch;
  std::vector<std::uint32_t> local;
};

/// Per patch, the fan triangles of the polygons that lie wholly within it.
std::vector<std::vector<Triangle>> patch_triangles(const Mesh& mesh, const Points& points,
                                                   const Membership& of, std::size_t patches) {
  std::vector<std::vector<Triangle>> triangles(patches);
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    const auto corners = mesh.element(element);
    for (std::size_t i = 2; mesh.kinds[element] == ElementKind::polygon && i < corners.size(); ++i) {
      const std::uint32_t a = points.point_of[corners[0]];
      const std::uint32_t b = points.point_of[corners[i - 1]];
      const std::uint32_t c = points.point_of[corners[i]];
      if (a == b || b == c || a == c || of.patch[a] != of.patch[b] || of.patch[a] != of.patch[c]) continue;
      triangles[of.patch[a]].push_back({of.local[a], of.local[b], of.local[c]});
    }
  }
  return triangles;
}

}  // namespace

Points::Points(const Mesh& mesh, ByteSpan weld)
    : representatives(mesh.vertex_count), point_of(mesh.vertex_count), weld_bytes(weld.begin(), weld.end()) {
  std::iota(representatives.begin(), representatives.end(), 0);
  if (!weld.empty()) representatives = decode_weld(mesh, weld);
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    const bool own = representatives[vertex] == vertex;
    point_of[vertex] = own ? static_cast<std::uint32_t>(vertex_of.size()) : point_of[representatives[vertex]];
    if (own) vertex_of.push_back(vertex);
  }
  if (!is_welded()) {
    graph = mesh_graph(mesh);
    return;
  }
  std::vector<std::uint32_t> corners = mesh.corners;
  for (std::uint32_t& corner : corners) corner = point_of[corner];
  graph = Graph(static_cast<std::uint32_t>(vertex_of.size()), mesh, corners);
}

Points::Points(Graph rows) : representatives(rows.vertex_count()), graph(std::move(rows)) {
  std::iota(representatives.begin(), representatives.end(), 0);
  point_of = vertex_of = representatives;
}

void Points::spread(std::span<const double> points, std::span<double> vertices) const {
  // No point has a higher number than its vertices, so going backwards overwrites none too early.
  for (std::size_t vertex = point_of.size(); vertex-- > 0;) {
    const std::size_t point = point_of[vertex];
    for (std::size_t axis = 0; axis < 3; ++axis) vertices[3 * vertex + axis] = points[3 * point + axis];
  }
}

Layout::Layout(const Mesh& mesh, std::shared_ptr<const Points> welded, ByteSpan labels, bool triangles)
    : points(std::move(welded)), label_bytes(labels.begin(), labels.end()), has_triangles(triangles) {
  Membership of{
      labels.empty() ? std::vector<std::uint8_t>(points->count()) : decode_labels(points->graph, labels),
      std::vector<std::uint32_t>(points->count())};
  const std::size_t count = *std::max_element(of.patch.begin(), of.patch.end()) + 1;
  std::vector<std::vector<std::uint32_t>> members(count);
  for (std::uint32_t point = 0; point < of.patch.size(); ++point) {
    of.local[point] = static_cast<std::uint32_t>(members[of.patch[point]].size());
    members[of.patch[point]].push_back(point);
  }
  auto faces =
      triangles ? patch_triangles(mesh, *points, of, count) : std::vector<std::vector<Triangle>>(count);
  for (std::size_t patch = 0; patch < count; ++patch) {
    if (members[patch].empty()) throw_damaged("a cluster is empty");
    Surface surface(points->graph.subgraph(members[patch], of.local), std::move(faces[patch]),
                    points->count() <= most_kept_points);
    patches.push_back({std::move(members[patch]), std::move(surface)});
  }
}

}  // namespace dynmesh
