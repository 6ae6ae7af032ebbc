#include "mesh/drawing.hpp"

#include "mesh/triangulate.hpp"

namespace dynmesh {

std::vector<std::uint32_t> drawn_corners(ElementKind kind, std::span<const std::uint32_t> element,
                                         std::span<const double> positions) {
  if (kind == ElementKind::polygon) return gltf::triangulate(element, positions);
  std::vector<std::uint32_t> places;
  for (std::uint32_t i = 0; i < element.size(); ++i) {
    if (kind == ElementKind::points) {
      places.push_back(i);
    } else if (i > 0) {
      places.insert(places.end(), {i - 1, i});
    }
  }
  return places;
}

NormalLayout completed_fan_layout(const Mesh& mesh) {
  NormalLayout layout = fan_layout(mesh);
  layout.corner_normals.resize(mesh.corners.size(), no_index);
  const std::vector<std::uint32_t> leaders = seam_leaders(mesh);
  std::vector<std::uint32_t> smooth_rows(mesh.vertex_count, no_index);
  for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
    if (layout.corner_normals[corner] != no_index) continue;
    std::uint32_t& row = smooth_rows[leaders[mesh.corners[corner]]];
    if (row == no_index) row = layout.count++;
    layout.corner_normals[corner] = row;
  }
  return layout;
}

}  // namespace dynmesh
