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

  explicit SideIndex(const Mesh& mesh);

  /// The sides from one vertex to another, in order of corner.
  std::span<const Side> find(std::uint32_t from, std::uint32_t to) const;

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Side> sides_;
};

/// The element of each corner.
std::vector<std::uint32_t> corner_elements(const Mesh& mesh);

}  // namespace dynmesh
