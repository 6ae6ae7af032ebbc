// How far a point is from the surface of the frame before. Where a mesh is new in every frame, that distance
// varies less from vertex to vertex than the surface itself bends. FROZEN.
#pragma once

#include "changing/neighbourhood.hpp"

namespace dynmesh::changing {

class PreviousSurface {
 public:
  struct Height {
    double distance = 0;  ///< Signed, along `normal`.
    Row normal{};
    std::uint32_t vertex = 0;  ///< The nearest that was found.
  };

  /// `mesh` has at least one vertex. `positions` must outlive it.
  PreviousSurface(const Mesh& mesh, std::span<const double> positions);

  /// The search walks along edges from vertex `start`, and so stays on the same sheet.
  Height height(const Row& point, std::uint32_t start) const;
  /// The nearest of a few vertices that are spread over the mesh.
  std::uint32_t rough_start(const Row& point) const;
  double squared_distance(const Row& point, std::size_t vertex) const {
    return dot(offset(point, vertex), offset(point, vertex));
  }

 private:
  Row offset(const Row& point, std::size_t vertex) const {
    return {point[0] - positions_[3 * vertex], point[1] - positions_[3 * vertex + 1],
            point[2] - positions_[3 * vertex + 2], 0};
  }

  Graph graph_;
  std::span<const double> positions_;
  std::vector<float> normals_;
};

}  // namespace dynmesh::changing
