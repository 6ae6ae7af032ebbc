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
    if (starts_[vertex + 1] - starts_[vertex] <= most_scanned) continue;
    std::sort(sides_.begin() + starts_[vertex], sides_.begin() + starts_[vertex + 1],
              [](Side a, Side b) { return a.to != b.to ? a.to < b.to : a.corner < b.corner; });
  }
}

std::span<const SideIndex::Side> SideIndex::search(std::span<const Side> sides, std::uint32_t to) {
  const auto [first, last] =
      std::equal_range(sides.begin(), sides.end(), Side{to, 0}, [](Side a, Side b) { return a.to < b.to; });
  return {first, last};
}

bool SideIndex::contains(std::uint32_t from, std::uint32_t to) const {
  const auto sides = candidates(from, to);
  return std::any_of(sides.begin(), sides.end(), [&](Side side) { return side.to == to; });
}

ElementFinder::ElementFinder(const Mesh& mesh) {
  const std::uint32_t size = mesh.element_count() > 0 ? mesh.starts[1] : 0;
  std::uint32_t differences = 0;
  for (std::size_t element = 0; element < mesh.element_count(); ++element)
    differences |= (mesh.starts[element + 1] - mesh.starts[element]) ^ size;
  if (differences == 0 && (size == 3 || size == 4)) {
    common_size_ = size;
    return;
  }
  elements_.resize(mesh.starts.back());
  for (std::uint32_t element = 0; element < mesh.element_count(); ++element)
    std::fill(&elements_[mesh.starts[element]], elements_.data() + mesh.starts[element + 1], element);
}

}  // namespace dynmesh
