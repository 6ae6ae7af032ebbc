// How a segment groups the mesh's vertices. Those that coincide become one "point", so seams cannot
// crack, and the points are split into patches that are coded apart.
#pragma once

#include "base/bytes.hpp"
#include "spatial/surface.hpp"

namespace dynmesh {

struct Patch {
  std::vector<std::uint32_t> points;  ///< Ascending; the surface numbers them from 0.
  Surface surface;
};

class Layout {
 public:
  /// An empty `weld` makes each vertex a point. There are no patches until `split` is called.
  Layout(const Mesh& mesh, ByteSpan weld);

  /// Empty `clusters` make one patch. Triangles are costly, and made only on request.
  void split(const Mesh& mesh, ByteSpan clusters, bool with_triangles);

  bool is_welded() const { return vertex_of.size() != point_of.size(); }
  /// Whether building it from these would give the same again.
  bool matches(ByteSpan weld, ByteSpan clusters, bool with_triangles) const;

  std::vector<std::uint32_t> representatives;  ///< Per vertex.
  std::vector<std::uint32_t> point_of;         ///< Per vertex.
  std::vector<std::uint32_t> vertex_of;        ///< Per point, its lowest vertex.
  Graph graph;                                 ///< Of points.
  std::vector<Patch> patches;
  Bytes weld_bytes;
  Bytes cluster_bytes;

 private:
  bool with_triangles_ = false;
};

}  // namespace dynmesh
