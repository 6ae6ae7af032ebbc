#include <algorithm>
#include <array>
#include <iterator>

#include "file_formats/frames/matching.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {
namespace {

/// A side of a triangle, lower vertex first, and the corner opposite it.
using Side = std::array<std::uint32_t, 3>;

std::vector<Side> triangle_sides(const Mesh& mesh) {
  std::vector<Side> sides;
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    const std::span<const std::uint32_t> corners = mesh.element(element);
    for (std::size_t i = 0; i < 3 && corners.size() == 3; ++i) {
      const auto [low, high] = std::minmax(corners[i], corners[(i + 1) % 3]);
      sides.push_back({low, high, corners[(i + 2) % 3]});
    }
  }
  std::sort(sides.begin(), sides.end());
  return sides;
}

bool has_edge(const std::vector<Side>& sides, std::uint32_t low, std::uint32_t high) {
  const auto found = std::lower_bound(sides.begin(), sides.end(), Side{low, high, 0});
  return found != sides.end() && (*found)[0] == low && (*found)[1] == high;
}

/// How many edges of `before` gave way to the other diagonal of their two triangles. It is 0 unless
/// that explains most of the lost edges; the rest may lie in larger polygons.
std::size_t flipped_diagonals(const Mesh& before, const Mesh& after) {
  const std::vector<Side> old_sides = triangle_sides(before);
  const std::vector<Side> new_sides = triangle_sides(after);
  std::size_t lost_sides = 0;
  std::size_t flipped = 0;
  for (std::size_t i = 0; i < old_sides.size(); ++i) {
    const Side& side = old_sides[i];
    if (has_edge(new_sides, side[0], side[1])) continue;
    ++lost_sides;
    if (i == 0 || old_sides[i - 1][0] != side[0] || old_sides[i - 1][1] != side[1]) continue;
    if (has_edge(new_sides, old_sides[i - 1][2], side[2])) ++flipped;
  }
  return 4 * flipped > lost_sides ? flipped : 0;
}

std::vector<Edge> distinct_edges(const Mesh& mesh) {
  std::vector<Edge> edges = mesh_edges(mesh);
  for (auto& [from, to] : edges) {
    if (from > to) std::swap(from, to);
  }
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

/// Dividing quads in another way keeps two thirds of the edges. Numbering the vertices anew keeps hardly any.
bool seems_renumbered(const Mesh& mesh, const Mesh& base) {
  const std::vector<Edge> own = distinct_edges(mesh);
  const std::vector<Edge> usual = distinct_edges(base);
  std::vector<Edge> common;
  std::set_intersection(own.begin(), own.end(), usual.begin(), usual.end(), std::back_inserter(common));
  return 2 * common.size() < std::min(own.size(), usual.size());
}

/// Each element as its kind and corners, sorted. A polygon starts at its lowest vertex.
std::vector<std::pair<ElementKind, std::vector<std::uint32_t>>> sorted_elements(const Mesh& mesh) {
  std::vector<std::pair<ElementKind, std::vector<std::uint32_t>>> elements;
  for (std::size_t index = 0; index < mesh.element_count(); ++index) {
    std::vector<std::uint32_t> corners(mesh.element(index).begin(), mesh.element(index).end());
    if (mesh.kinds[index] == ElementKind::polygon)
      std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
    elements.emplace_back(mesh.kinds[index], std::move(corners));
  }
  std::sort(elements.begin(), elements.end());
  return elements;
}

}  // namespace

void warn_of_other_faces(MeshFile& file, const MeshFile& base) {
  if (file.mesh.kinds.empty() || sorted_elements(file.mesh) == sorted_elements(base.mesh)) return;
  const std::string start =
      file.name + ": its faces are not those of " + base.name + ", which replace them; ";
  if (seems_renumbered(file.mesh, base.mesh)) {
    file.warnings.add("renumbered", start +
                                        "they share few edges, so its vertices seem to be numbered "
                                        "differently, and it will decode as a scrambled mesh");
  } else {
    file.warnings.add("other faces",
                      start + "that is right only if the vertices are in the same order in both");
  }
}

std::string describe_other_faces(const MeshFile& file, const MeshFile& base) {
  const Mesh& mesh = file.mesh;
  const std::string count = std::to_string(mesh.element_count());
  if (seems_renumbered(mesh, base.mesh)) {
    return file.name + " has other faces than " + base.name + " (" + count + " and " +
           std::to_string(base.mesh.element_count()) +
           "), and they share few edges, so its vertices seem to be numbered differently; export every frame "
           "with the same vertex order";
  }
  const std::string advice = "--mesh " + base.name + " uses that file's faces for every frame";
  if (mesh.element_count() != base.mesh.element_count()) {
    return file.name + " has " + count + " faces, but " + base.name + " has " +
           std::to_string(base.mesh.element_count()) + "; if the vertices still correspond, " + advice;
  }
  const std::string start = file.name + " has other faces than " + base.name + " (" + count + " in each): ";
  if (const std::size_t flipped = flipped_diagonals(base.mesh, mesh)) {
    return start + "quad diagonals flip, in " + std::to_string(flipped) +
           (flipped == 1 ? " place" : " places") +
           ", as when each frame is triangulated by itself; export quads, or " + advice;
  }
  const auto same = [&](std::size_t element) {
    const auto own = mesh.element(element);
    const auto usual = base.mesh.element(element);
    return mesh.kinds[element] == base.mesh.kinds[element] &&
           std::equal(own.begin(), own.end(), usual.begin(), usual.end());
  };
  std::size_t element = 0;
  while (element + 1 < mesh.element_count() && same(element)) ++element;
  return start + "face " + std::to_string(element + 1) + " is the first to differ; if the vertices still " +
         "correspond, " + advice;
}

}  // namespace dynmesh
