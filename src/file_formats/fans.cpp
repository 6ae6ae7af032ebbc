#include "file_formats/fans.hpp"

#include <algorithm>

#include "dynmesh/limits.hpp"
#include "file_formats/corner_shading.hpp"
#include "mesh/normals.hpp"

namespace dynmesh {
namespace {

using Indices = std::vector<std::uint32_t>;

constexpr std::size_t search_limit = 64;  // Clusters that an item tries; bounds the work at a cone's tip.

/// Gives each of `count` items the number of the first cluster whose leader it `joins`, or else the next.
template <class Joins>
Indices cluster(std::size_t count, Joins joins) {
  Indices numbers(count);
  std::vector<std::size_t> leaders;
  for (std::size_t i = 0; i < count; ++i) {
    std::size_t number = leaders.size() - std::min(leaders.size(), search_limit);
    while (number < leaders.size() && !joins(leaders[number], i)) ++number;
    if (number == leaders.size()) leaders.push_back(i);
    numbers[i] = static_cast<std::uint32_t>(number);
  }
  return numbers;
}

/// Numbers the corners at one place so that those with a soft edge between them are alike. `may_share` says
/// whether two could have one normal at all.
template <class MayShare>
Indices group_corners(const CornerShading& shading, std::span<const std::uint32_t> corners,
                      MayShare may_share) {
  const Indices by_normal = cluster(corners.size(), [&](std::size_t a, std::size_t b) {
    return may_share(corners[a], corners[b]) && shading.same_normal(corners[a], corners[b]);
  });
  std::vector<bool> curved(corners.size());
  for (std::size_t i = 0; i < corners.size(); ++i) {
    if (!shading.is_flat(corners[i])) curved[by_normal[i]] = true;
  }
  return cluster(corners.size(), [&](std::size_t a, std::size_t b) {
    return by_normal[a] == by_normal[b] &&
           (curved[by_normal[a]] || shading.same_group(corners[a], corners[b]));
  });
}

/// Sorts `corners` by `key`, and calls `use` with each run of equal keys.
template <class Key, class Use>
void for_each_run(Indices corners, Key key, Use use) {
  std::stable_sort(corners.begin(), corners.end(),
                   [&](std::uint32_t a, std::uint32_t b) { return key(a) < key(b); });
  for (std::size_t begin = 0, end = 0; begin < corners.size(); begin = end) {
    while (end < corners.size() && key(corners[end]) == key(corners[begin])) ++end;
    use(std::span<const std::uint32_t>(corners).subspan(begin, end - begin));
  }
}

Indices find_fans(const Mesh& mesh, const CornerShading& shading) {
  Indices shaded;
  for (std::uint32_t corner = 0; corner < mesh.corners.size(); ++corner) {
    if (shading.has_normal(corner)) shaded.push_back(corner);
  }
  Indices fans(mesh.corners.size(), no_index);
  const auto vertex_of = [&](std::uint32_t corner) { return mesh.corners[corner]; };
  for_each_run(std::move(shaded), vertex_of, [&](std::span<const std::uint32_t> corners) {
    const Indices numbers = group_corners(shading, corners, [](auto, auto) { return true; });
    for (std::size_t i = 0; i < corners.size(); ++i) fans[corners[i]] = numbers[i];
  });
  return fans;
}

/// One corner for each vertex that has a single normal, from a curved face if it has one. A vertex with hard
/// edges is left out, since its fans are renumbered when faces are reordered, and would no longer match
/// those of its copies.
Indices corners_of_smooth_vertices(const Mesh& mesh, const CornerShading& shading) {
  Indices chosen(mesh.vertex_count, no_index);
  for (std::uint32_t corner = 0; corner < mesh.corners.size(); ++corner) {
    std::uint32_t& best = chosen[mesh.corners[corner]];
    if (shading.has_normal(corner) && (best == no_index || shading.is_flat(best))) best = corner;
  }
  for (std::size_t corner = 0; corner < mesh.corner_fans.size(); ++corner) {
    const std::uint32_t fan = mesh.corner_fans[corner];
    if (fan != 0 && fan != no_index) chosen[mesh.corners[corner]] = no_index;
  }
  std::erase(chosen, no_index);
  return chosen;
}

/// Per vertex a label, from 1, that it shares with its copies across a soft edge, or else 0. Empty if all
/// would be 0.
std::vector<double> find_soft_seams(const MeshFile& file, const CornerShading& shading) {
  const Mesh& mesh = file.mesh;
  Indices leaders(mesh.vertex_count, no_index);
  const auto position = [&](std::uint32_t corner) {
    return position_of(file.positions, mesh.corners[corner]);
  };
  for_each_run(
      corners_of_smooth_vertices(mesh, shading), position, [&](std::span<const std::uint32_t> corners) {
        if (corners.size() == 1) return;
        const Indices numbers =
            group_corners(shading, corners, [&](auto a, auto b) { return shading.same_position(a, b); });
        Indices firsts;
        for (std::size_t i = 0; i < corners.size(); ++i) {
          const std::uint32_t vertex = mesh.corners[corners[i]];
          if (numbers[i] == firsts.size()) {
            firsts.push_back(vertex);
          } else {
            leaders[vertex] = leaders[firsts[numbers[i]]] = firsts[numbers[i]];
          }
        }
      });
  // The sort was stable, so a leader comes before its copies.
  std::vector<double> labels(mesh.vertex_count);
  double count = 0;
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    if (leaders[vertex] != no_index)
      labels[vertex] = leaders[vertex] == vertex ? ++count : labels[leaders[vertex]];
  }
  if (count == 0) return {};
  return labels;
}

}  // namespace

void derive_fans(MeshFile& file, std::span<const MeshFile> others) {
  if (file.corner_normals.empty()) return;
  const CornerShading shading(file, others);
  if (!file.vertex_normals) file.mesh.corner_fans = find_fans(file.mesh, shading);
  std::vector<Channel>& channels = file.mesh.channels;
  if (channels.size() == limits::channels || std::any_of(channels.begin(), channels.end(), is_seam_channel))
    return;
  if (std::vector<double> labels = find_soft_seams(file, shading); !labels.empty()) {
    channels.push_back(
        {ChannelKind::other, NumberType::uint32, std::string(derived_seam_channel), 1, std::move(labels)});
  }
}

}  // namespace dynmesh
