// How a segment groups the mesh's vertices. Vertices that coincide are welded into one point, so that seams
// cannot crack, and the points are split into patches that are coded apart. Both are FROZEN.
#pragma once

#include <memory>

#include "base/bytes.hpp"
#include "spatial/surface.hpp"

namespace dynmesh {

struct Points {
  /// An empty `weld` stream makes each vertex a point.
  Points(const Mesh& mesh, ByteSpan weld);
  /// Makes each vertex of the graph a point.
  explicit Points(Graph rows);

  std::size_t count() const { return vertex_of.size(); }
  bool is_welded() const { return vertex_of.size() != point_of.size(); }
  /// Copies each point's position to its vertices. The two spans may start at the same place.
  void spread(std::span<const double> points, std::span<double> vertices) const;

  std::vector<std::uint32_t> representatives;  ///< Per vertex, the lowest one that it is welded to.
  std::vector<std::uint32_t> point_of;         ///< Per vertex.
  std::vector<std::uint32_t> vertex_of;        ///< Per point, its lowest vertex.
  Graph graph;
  Bytes weld_bytes;
};

struct Patch {
  std::vector<std::uint32_t> points;  ///< Ascending; the surface numbers them from 0.
  Surface surface;
};

struct Layout {
  /// An empty `labels` stream makes one patch. Only gate traversal needs the triangles, which are costly.
  Layout(const Mesh& mesh, std::shared_ptr<const Points> welded, ByteSpan labels, bool triangles);

  std::shared_ptr<const Points> points;
  std::vector<Patch> patches;
  Bytes label_bytes;
  bool has_triangles;
};

}  // namespace dynmesh
