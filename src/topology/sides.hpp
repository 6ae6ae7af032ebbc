// The directed sides of faces. A side has the number of the corner at which it starts.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

inline bool is_face(ElementKind kind, std::size_t size) { return kind == ElementKind::polygon && size >= 3; }

/// Calls visit(element, corner, next corner) for each side of each face, in order.
template <class Visit>
void for_each_side(const Mesh& mesh, Visit visit) {
  for (std::uint32_t element = 0; element < mesh.element_count(); ++element) {
    const std::uint32_t start = mesh.starts[element];
    const std::uint32_t end = mesh.starts[element + 1];
    if (!is_face(mesh.kinds[element], end - start)) continue;
    for (std::uint32_t corner = start; corner < end; ++corner) {
      visit(element, corner, corner + 1 < end ? corner + 1 : start);
    }
  }
}

class SideIndex {
 public:
  struct Side {
    std::uint32_t to;
    std::uint32_t corner;
  };

  /// A vertex with more sides than this has them sorted for searching. Scanning is the quicker for fewer.
  static constexpr std::size_t most_scanned = 24;

  explicit SideIndex(const Mesh& mesh);

  /// Sides from `from` in order of corner, among which are all that lead to `to`. If there are more than
  /// `most_scanned`, they all do.
  std::span<const Side> candidates(std::uint32_t from, std::uint32_t to) const {
    const auto sides = std::span(sides_).subspan(starts_[from], starts_[from + 1] - starts_[from]);
    return sides.size() <= most_scanned ? sides : search(sides, to);
  }

  bool contains(std::uint32_t from, std::uint32_t to) const;

 private:
  static std::span<const Side> search(std::span<const Side> sides, std::uint32_t to);

  std::vector<std::uint32_t> starts_;
  std::vector<Side> sides_;
};

/// An element, seen from one of its corners.
struct Spot {
  std::uint32_t element, start, size;
  std::uint32_t offset;  ///< Of that corner from the element's first.

  /// The corner `steps` further on; `steps` is at most the size.
  std::uint32_t corner(std::uint32_t steps) const {
    return start + offset + steps - (offset + steps < size ? 0 : size);
  }
};

/// Finds the element of a corner. Where all elements have three corners, or all four, that takes no table.
class ElementFinder {
 public:
  ElementFinder() = default;
  explicit ElementFinder(const Mesh& mesh);

  /// `mesh` has the elements that the finder was made for.
  Spot spot_at(const Mesh& mesh, std::uint32_t corner) const {
    if (common_size_ == 3) return {corner / 3, corner / 3 * 3, 3, corner % 3};
    if (common_size_ == 4) return {corner / 4, corner / 4 * 4, 4, corner % 4};
    const std::uint32_t element = elements_[corner];
    const std::uint32_t start = mesh.starts[element];
    return {element, start, mesh.starts[element + 1] - start, corner - start};
  }

  /// An element seen from its first corner.
  Spot spot_of(const Mesh& mesh, std::uint32_t element) const {
    if (common_size_ != 0) return {element, element * common_size_, common_size_, 0};
    return {element, mesh.starts[element], mesh.starts[element + 1] - mesh.starts[element], 0};
  }

  /// 3 or 4 if every element has that many corners, and otherwise 0.
  std::uint32_t common_size() const { return common_size_; }

 private:
  std::uint32_t common_size_ = 0;
  std::vector<std::uint32_t> elements_;
};

}  // namespace dynmesh
