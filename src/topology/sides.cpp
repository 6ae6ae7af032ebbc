#include "topology/sides.hpp"

#include <algorithm>
#include <numeric>

namespace dynmesh {

SideIndex::SideIndex(const Mesh& mesh) : starts_(mesh.vertex_count + 2) {
  for_each_side(mesh, [&](std::uint32_t /*element*/, std::uint32_t corner, std::uint32_t /*next*/) {
    ++starts_[mesh.corners[corner] + 2];
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  sides_.resize(starts_.back());
  for_each_side(mesh, [&](std::uint32_t /*element*/, std::uint32_t corner, std::uint32_t next) {
    sides_[starts_[mesh.corners[corner] + 1]++] = {mesh.corners[next], corner};
  });
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    std::sort(sides_.begin() + starts_[vertex], sides_.begin() + starts_[vertex + 1],
              [](Side a, Side b) { return a.to != b.to ? a.to < b.to : a.corner < b.corner; });
  }
}

std::span<const SideIndex::Side> SideIndex::find(std::uint32_t from, std::uint32_t to) const {
  const auto [first, last] =
      std::equal_range(sides_.begin() + starts_[from], sides_.begin() + starts_[from + 1], Side{to, 0},
                       [](Side a, Side b) { return a.to < b.to; });
  return {first, last};
}

std::vector<std::uint32_t> corner_elements(const Mesh& mesh) {
  std::vector<std::uint32_t> elements(mesh.corners.size());
  for (std::uint32_t element = 0; element < mesh.element_count(); ++element) {
    std::fill(elements.begin() + mesh.starts[element], elements.begin() + mesh.starts[element + 1], element);
  }
  return elements;
}

}  // namespace dynmesh
