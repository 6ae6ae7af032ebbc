// Subdivision written the plain way, apart from the codec's own.
#pragma once

#include <map>

#include "support/topologies.hpp"

namespace dynmesh::test {

struct SubdivisionStyle {
  bool into_quads = false;
  bool sorts_edges = false;    ///< Numbers the middles by the ends of their edges, and not as they are used.
  bool centres_first = false;  ///< Numbers the centres before the middles.
  std::uint32_t turn = 0;      ///< How far each child's corners are rotated.
};

/// The children's indices for the parents' `indices`. Updates `count`.
inline Indices subdivided_indices(const Mesh& mesh, const Indices& indices, std::uint32_t& count,
                                  SubdivisionStyle style) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> middles;
  const auto corner = [&](std::size_t face, std::size_t k) {
    return indices[mesh.starts[face] + k % mesh.element(face).size()];
  };
  const auto middle = [&](std::size_t face, std::size_t k) {
    const std::uint32_t a = corner(face, k);
    const std::uint32_t b = corner(face, k + 1);
    return middles.try_emplace({std::min(a, b), std::max(a, b)}, middles.size()).first->second;
  };
  for (std::size_t face = 0; face < mesh.element_count(); ++face) {
    for (std::size_t k = 0; k < mesh.element(face).size(); ++k) middle(face, k);
  }
  std::uint32_t rank = 0;
  for (auto& [edge, number] : middles) number = style.sorts_edges ? rank++ : number;
  const std::uint32_t centres = style.into_quads ? mesh.element_count() : 0;
  const std::uint32_t first_middle = count + (style.centres_first ? centres : 0);
  const std::uint32_t first_centre = count + (style.centres_first ? 0 : middles.size());
  count += centres + middles.size();
  Indices children;
  const auto add = [&](Indices child) {
    std::rotate(child.begin(), child.begin() + style.turn, child.end());
    children.insert(children.end(), child.begin(), child.end());
  };
  for (std::uint32_t face = 0; face < mesh.element_count(); ++face) {
    const std::size_t size = mesh.element(face).size();
    const auto on_side = [&](std::size_t k) { return first_middle + middle(face, k); };
    for (std::size_t k = 0; k < size; ++k) {
      Indices child{corner(face, k), on_side(k), on_side(k + size - 1)};
      if (style.into_quads) child.insert(child.begin() + 2, first_centre + face);
      add(child);
    }
    if (!style.into_quads) add({on_side(0), on_side(1), on_side(2)});
  }
  return children;
}

/// Subdivides the faces, and the UV indices if there are any. The first channel must then hold the UVs.
inline Mesh subdivided(const Mesh& mesh, SubdivisionStyle style) {
  Mesh fine;
  fine.vertex_count = mesh.vertex_count;
  const Indices corners = subdivided_indices(mesh, mesh.corners, fine.vertex_count, style);
  const std::size_t size = style.into_quads ? 4 : 3;
  for (std::size_t at = 0; at < corners.size(); at += size)
    fine.add_element(ElementKind::polygon, std::span(corners).subspan(at, size));
  if (mesh.corner_uvs.empty()) return fine;
  std::uint32_t rows = mesh.channels[0].values.size() / 2;
  fine.corner_uvs = subdivided_indices(mesh, mesh.corner_uvs, rows, style);
  fine.channels = {{ChannelKind::uv, NumberType::text, "", 2, std::vector<double>(std::size_t{2} * rows)}};
  return fine;
}

}  // namespace dynmesh::test
