#include <algorithm>
#include <array>

#include "file_formats/frames/matching.hpp"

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

}  // namespace

std::string describe_other_faces(const MeshFile& file, const MeshFile& base) {
  const Mesh& mesh = file.mesh;
  const std::string count = std::to_string(mesh.element_count());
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
