#include "file_formats/stl/weld.hpp"

#include <algorithm>
#include <bit>

#include "base/parallel.hpp"
#include "dynmesh/limits.hpp"

namespace dynmesh {
namespace {

using Corners = std::vector<std::uint32_t>;

/// A run may have this share more vertices than any one of its frames shows. More joins frames in which many
/// vertices touch by turns, but also frames whose triangles are in truth others.
constexpr double hidden_vertex_share = 0.05;

struct Weld {
  Corners corners;
  std::uint32_t vertex_count = 0;
};

/// Numbers the different values of `key`, an array of words, over `count` corners in order of use.
template <class Key>
Weld number_by(std::size_t count, const Key& key) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  Corners leaders(std::bit_ceil(2 * count + 2), no_index);
  const int shift = 64 - std::countr_zero(leaders.size());
  Weld weld{Corners(count)};
  for (std::uint32_t corner = 0; corner < count; ++corner) {
    const auto words = key(corner);
    std::uint64_t hash = 0;
    for (const std::uint64_t word : words) hash = (std::rotl(hash, 27) ^ word ^ (word >> 32)) * golden_ratio;
    std::size_t slot = hash >> shift;
    while (leaders[slot] != no_index && key(leaders[slot]) != words) slot = (slot + 1) & (leaders.size() - 1);
    if (leaders[slot] == no_index) leaders[slot] = corner;
    weld.corners[corner] = leaders[slot] == corner ? weld.vertex_count++ : weld.corners[leaders[slot]];
  }
  return weld;
}

/// The finest weld that keeps apart whatever either keeps apart.
Weld common_weld(const Corners& a, const Corners& b) {
  return number_by(a.size(), [&](std::size_t i) { return std::array{std::uint64_t{a[i]} << 32 | b[i]}; });
}

bool apply_weld(MeshFile& file, const Corners& corners, std::uint32_t vertex_count) {
  std::vector<double> positions(std::size_t{3} * vertex_count);
  std::vector<char> placed(vertex_count);
  for (std::size_t corner = 0; corner < corners.size(); ++corner) {
    const double* from = &file.positions[std::size_t{3} * file.mesh.corners[corner]];
    double* to = &positions[std::size_t{3} * corners[corner]];
    if (std::exchange(placed[corners[corner]], 1) == 0) {
      std::copy_n(from, 3, to);
    } else if (!std::equal(from, from + 3, to)) {
      return false;
    }
  }
  if (std::find(placed.begin(), placed.end(), 0) != placed.end()) return false;
  file.positions = std::move(positions);
  file.mesh.corners = corners;
  file.mesh.vertex_count = vertex_count;
  return true;
}

void check_vertex_count(const MeshFile& file) {
  if (file.mesh.vertex_count <= limits::vertices) return;
  throw Error(ErrorCode::limit,
              file.name + ": its vertices pass the limit of " + std::to_string(limits::vertices));
}

/// Parts the vertices of `file` that `later` has apart. False if that is another surface.
bool refine(MeshFile& file, const Mesh& later, std::uint32_t& most_shown) {
  if (later.corners.size() != file.mesh.corners.size()) return false;
  if (later.corners == file.mesh.corners) return true;
  const Weld common = common_weld(file.mesh.corners, later.corners);
  if (common.vertex_count == file.mesh.vertex_count) return true;
  most_shown = std::max(most_shown, later.vertex_count);
  return common.vertex_count <= 1 + (1 + hidden_vertex_share) * most_shown &&
         apply_weld(file, common.corners, common.vertex_count);
}

}  // namespace

void weld_by_position(MeshFile& file) {
  const Weld weld = number_by(file.mesh.corners.size(), [&](std::size_t corner) {
    const double* position = &file.positions[std::size_t{3} * file.mesh.corners[corner]];
    // Adding zero turns -0 into 0.
    const auto bits = [&](int axis) { return std::bit_cast<std::uint64_t>(position[axis] + 0.0); };
    return std::array{bits(0), bits(1), bits(2)};
  });
  apply_weld(file, weld.corners, weld.vertex_count);
  check_vertex_count(file);
}

bool weld_like(MeshFile& file, const Mesh& mesh) {
  if (mesh.starts != file.mesh.starts || mesh.kinds != file.mesh.kinds) return false;
  return (mesh.vertex_count == file.mesh.vertex_count && mesh.corners == file.mesh.corners) ||
         apply_weld(file, mesh.corners, mesh.vertex_count);
}

void weld_for_run(MeshFile& file, std::span<const std::filesystem::path> later, unsigned threads) {
  weld_by_position(file);
  std::uint32_t most_shown = file.mesh.vertex_count;
  bool same_surface = most_shown > 0;
  // Where every frame has new triangles the first look ends the run, so the batches start small.
  for (std::size_t size = 1; same_surface && !later.empty(); size = thread_count(threads)) {
    std::vector<Mesh> meshes(std::min(size, later.size()));
    parallel_for(meshes.size(), threads, [&](std::size_t i) {
      try {
        MeshFile next = read_mesh_file(later[i], {.known = &file, .keep_normals = false});
        meshes[i] = std::move(next.mesh);
      } catch (const Error&) {
        // The fault is reported if that frame is read.
      }
    });
    for (const Mesh& mesh : meshes) same_surface = same_surface && refine(file, mesh, most_shown);
    later = later.subspan(meshes.size());
  }
  check_vertex_count(file);
}

}  // namespace dynmesh
