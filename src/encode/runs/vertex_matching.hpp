// Which vertex of one frame continues which of the frame before. A wrong guess costs bits, never correctness.
#pragma once

#include "changing/coding.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh::runs {

using changing::Indices;

/// A frame with the mesh that it has.
struct Posed {
  const Mesh& mesh;
  const Frame& frame;
};

/// Per vertex of `now`, the one of `old` that it continues, or `no_index`. No old vertex is named twice.
Indices match_vertices(const Posed& old, const Posed& now);

/// The values of the property that identifies particles, or none.
std::span<const double> vertex_ids(const Posed& posed);
/// Empty unless no id occurs twice in either list and at least one is in both.
Indices match_ids(std::span<const double> old, std::span<const double> now);

/// For meshes that have edges: by the shape of the surface around each vertex.
Indices match_surfaces(const Posed& old, const Posed& now);
/// For points that keep their order while some die and others are born.
Indices match_in_order(std::span<const double> old, std::span<const double> now);
/// For points in any order.
Indices match_nearest(std::span<const double> old, std::span<const double> now);

/// Whether points are about as far from their `sources` as from any other. No sources stand for the same
/// numbers.
bool are_scattered(std::span<const double> old, std::span<const double> now, const Indices& sources);

inline std::size_t count_linked(const Indices& links) {
  return links.size() - std::count(links.begin(), links.end(), no_index);
}

}  // namespace dynmesh::runs
