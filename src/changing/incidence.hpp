// The corners at each vertex of a mesh.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh::changing {

class Incidence {
 public:
  /// `mesh` must outlive it.
  explicit Incidence(const Mesh& mesh)
      : mesh_(mesh),
        starts_(mesh.vertex_count + 2),
        corners_(mesh.corners.size()),
        elements_(corners_.size()) {
    for (const std::uint32_t vertex : mesh.corners) ++starts_[vertex + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (std::uint32_t element = 0; element < mesh.element_count(); ++element) {
      for (std::uint32_t corner = mesh.starts[element]; corner < mesh.starts[element + 1]; ++corner) {
        corners_[starts_[mesh.corners[corner] + 1]++] = corner;
        elements_[corner] = element;
      }
    }
  }

  const Mesh& mesh() const { return mesh_; }

  /// In ascending order.
  std::span<const std::uint32_t> corners(std::uint32_t vertex) const {
    return std::span(corners_).subspan(starts_[vertex], starts_[vertex + 1] - starts_[vertex]);
  }
  /// The first few of those, which bounds the work at the hub of a huge fan.
  std::span<const std::uint32_t> some_corners(std::uint32_t vertex) const {
    constexpr std::size_t most = 24;
    return corners(vertex).first(std::min(most, corners(vertex).size()));
  }

  std::uint32_t element(std::uint32_t corner) const { return elements_[corner]; }
  bool is_polygon(std::uint32_t corner) const {
    return mesh_.kinds[elements_[corner]] == ElementKind::polygon;
  }
  /// The corner after it in its element, going round.
  std::uint32_t next(std::uint32_t corner) const {
    const std::uint32_t element = elements_[corner];
    return corner + 1 < mesh_.starts[element + 1] ? corner + 1 : mesh_.starts[element];
  }

 private:
  const Mesh& mesh_;
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> corners_;
  std::vector<std::uint32_t> elements_;
};

}  // namespace dynmesh::changing
