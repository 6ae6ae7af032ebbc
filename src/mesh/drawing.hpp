// How elements become the triangles, line segments and points that a GPU draws.
#pragma once

#include "mesh/normals.hpp"

namespace dynmesh {

/// An element with too few corners for its kind is drawn as the next simpler kind.
inline ElementKind drawn_kind(ElementKind kind, std::size_t corners) {
  if (corners < 2) return ElementKind::points;
  return kind == ElementKind::polygon && corners < 3 ? ElementKind::line : kind;
}

/// Places in the element, in the order in which they are drawn. `kind` is the drawn one.
std::vector<std::uint32_t> drawn_corners(ElementKind kind, std::span<const std::uint32_t> element,
                                         std::span<const double> positions);

/// The mesh's own hard and soft edges, with every corner that has no fan smooth.
NormalLayout completed_fan_layout(const Mesh& mesh);

}  // namespace dynmesh
