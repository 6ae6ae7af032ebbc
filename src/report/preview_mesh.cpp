// Every vertex merges into the sampled vertex that is fewest edges away. Unlike merging by position,
// this never joins parts that only touch in the first frame.
#include "report/preview_mesh.hpp"

#include <algorithm>
#include <random>

#include "mesh/graph.hpp"
#include "mesh/triangulate.hpp"

namespace dynmesh::report {
namespace {

/// At most `most` of the numbers below `count`, ascending. A fixed stride would pick stripes from a grid.
std::vector<std::uint32_t> sample(std::size_t count, std::size_t most) {
  std::mt19937_64 random;
  std::vector<std::uint32_t> chosen;
  for (std::size_t index = 0; index < count; ++index) {
    if (random() % (count - index) < most - chosen.size()) chosen.push_back(index);
  }
  return chosen;
}

/// For each vertex the place in `seeds` of the nearest one, or `no_index` if its component has none.
std::vector<std::uint32_t> nearest_seeds(const Mesh& mesh, const std::vector<std::uint32_t>& seeds) {
  const Graph graph = mesh_graph(mesh);
  std::vector<std::uint32_t> nearest(mesh.vertex_count, no_index);
  for (std::size_t seed = 0; seed < seeds.size(); ++seed) nearest[seeds[seed]] = seed;
  std::vector<std::uint32_t> queue = seeds;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const std::uint32_t vertex = queue[next];
    for (const std::uint32_t other : graph.ring(vertex)) {
      if (nearest[other] != no_index) continue;
      nearest[other] = nearest[vertex];
      queue.push_back(other);
    }
  }
  return nearest;
}

template <std::size_t size>
using Elements = std::vector<std::array<std::uint16_t, size>>;

/// Adds the element unless merging collapsed it.
template <std::size_t size>
void add_merged(const std::array<std::uint32_t, size>& vertices, const std::vector<std::uint32_t>& nearest,
                Elements<size>& elements) {
  std::array<std::uint16_t, size> merged{};
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint32_t seed = nearest[vertices[i]];
    if (seed == no_index || seed == nearest[vertices[(i + 1) % size]]) return;
    merged[i] = static_cast<std::uint16_t>(seed);
  }
  std::rotate(merged.begin(), std::min_element(merged.begin(), merged.end()), merged.end());
  elements.push_back(merged);
}

/// Drops repeats. Returns true if it had to drop others too.
template <std::size_t size>
bool thin(Elements<size>& elements) {
  std::sort(elements.begin(), elements.end());
  elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
  if (elements.size() <= most_preview_elements) return false;
  Elements<size> kept;
  for (const std::uint32_t index : sample(elements.size(), most_preview_elements))
    kept.push_back(elements[index]);
  elements = std::move(kept);
  return true;
}

}  // namespace

PreviewMesh preview_mesh(const Mesh& mesh, std::span<const double> first_frame) {
  PreviewMesh preview;
  preview.all_vertices = mesh.vertex_count;
  preview.vertices = sample(mesh.vertex_count, most_preview_vertices);
  const std::vector<std::uint32_t> nearest = nearest_seeds(mesh, preview.vertices);
  for (std::size_t index = 0; index < mesh.element_count(); ++index) {
    const auto corners = mesh.element(index);
    if (mesh.kinds[index] == ElementKind::polygon && corners.size() > 2) {
      const std::vector<std::uint32_t> places = gltf::triangulate(corners, first_frame);
      for (std::size_t i = 0; i < places.size(); i += 3) {
        add_merged<3>({corners[places[i]], corners[places[i + 1]], corners[places[i + 2]]}, nearest,
                      preview.triangles);
      }
    } else if (mesh.kinds[index] != ElementKind::points) {
      for (std::size_t i = 1; i < corners.size(); ++i) {
        add_merged<2>({corners[i - 1], corners[i]}, nearest, preview.lines);
      }
    }
  }
  const bool lost_triangles = thin(preview.triangles);
  const bool lost_lines = thin(preview.lines);
  preview.thinned = lost_triangles || lost_lines;
  return preview;
}

}  // namespace dynmesh::report
