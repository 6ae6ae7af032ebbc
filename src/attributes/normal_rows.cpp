#include "attributes/normal_rows.hpp"

#include <algorithm>
#include <numeric>

namespace dynmesh {

NormalRows::NormalRows(const Mesh& mesh)
    : layout_(mesh.corner_fans.empty() ? vertex_layout(mesh) : fan_layout(mesh)),
      rows_(std::size_t{layout_.count} + 1),
      starts_(rows_.size() + 1),
      slots_(normal_slots(mesh)) {
  const auto row_of = [&](std::uint32_t slot) {
    return mesh.corner_fans.empty() ? slot : std::min(layout_.corner_normals[slot], layout_.count);
  };
  for (std::uint32_t slot = 0; slot < slots_.size(); ++slot) ++starts_[row_of(slot) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<std::uint32_t> next = starts_;
  for (std::uint32_t slot = 0; slot < slots_.size(); ++slot) slots_[next[row_of(slot)]++] = slot;
  link(mesh);
}

void NormalRows::link(const Mesh& mesh) {
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    const std::uint32_t first = mesh.starts[element];
    const std::uint32_t end = mesh.starts[element + 1];
    for (std::uint32_t corner = first; mesh.kinds[element] == ElementKind::polygon && corner < end;
         ++corner) {
      const std::uint32_t next = corner + 1 < end ? corner + 1 : first;
      const std::uint32_t own = layout_.corner_normals[corner];
      const std::uint32_t other = layout_.corner_normals[next];
      if (own == no_index) continue;
      if (rows_[own].from == rows_[own].to) {
        rows_[own].from = mesh.corners[corner];
        rows_[own].to = mesh.corners[next];
      }
      if (other == no_index || other == own) continue;
      const auto [earlier, later] = std::minmax(own, other);
      for (std::uint32_t& neighbour : rows_[later].neighbours) {
        if (neighbour == no_index) neighbour = earlier;
        if (neighbour == earlier) break;
      }
    }
  }
}

std::vector<float> NormalRows::rebuild(const Mesh& mesh, std::span<const double> positions) const {
  std::vector<float> normals = rebuild_normals(mesh, layout_, positions);
  normals.insert(normals.end(), {0, 0, 1});
  return normals;
}

}  // namespace dynmesh
