// Which of a frame's normals are usually the same, and what each is coded against. FROZEN.
#pragma once

#include <array>

#include "mesh/normals.hpp"

namespace dynmesh {

/// A *slot* is one of a frame's normals: a corner's or, if the mesh has no fans, a vertex's. A *row* is the
/// slots that share a rebuilt normal. Corners with no fan make up a last row, which has none.
class NormalRows {
 public:
  static constexpr std::size_t most_neighbours = 3;

  struct Row {
    /// An edge whose direction gives the row a tangent that turns with the surface. Both are 0 if it has
    /// none.
    std::uint32_t from = 0, to = 0;
    /// Earlier rows of the same polygons, and then `no_index`.
    std::array<std::uint32_t, most_neighbours> neighbours{no_index, no_index, no_index};
  };

  NormalRows() = default;
  explicit NormalRows(const Mesh& mesh);

  std::size_t size() const { return rows_.size(); }
  std::size_t slot_count() const { return slots_.size(); }
  const Row& operator[](std::size_t row) const { return rows_[row]; }
  /// Ascending. It may be empty.
  std::span<const std::uint32_t> slots(std::size_t row) const {
    return std::span(slots_).subspan(starts_[row], starts_[row + 1] - starts_[row]);
  }

  /// x, y and z of each row's rebuilt normal.
  std::vector<float> rebuild(const Mesh& mesh, std::span<const double> positions) const;

 private:
  void link(const Mesh& mesh);

  NormalLayout layout_;
  std::vector<Row> rows_;
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> slots_;
};

/// How many normals a frame of `mesh` has, if it has any.
inline std::size_t normal_slots(const Mesh& mesh) {
  return mesh.corner_fans.empty() ? mesh.vertex_count : mesh.corners.size();
}

}  // namespace dynmesh
