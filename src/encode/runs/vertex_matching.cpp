#include "encode/runs/vertex_matching.hpp"

#include <cctype>
#include <cmath>

#include "mesh/channel_lookup.hpp"

namespace dynmesh::runs {
namespace {

bool is_id(const Channel& channel) {
  std::string name = channel.name;
  for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return channel.width == 1 &&
         (name == "id" || name == "particle_id" || name == "particleid" || name == "pid");
}

/// Empty if one is not a number or occurs twice.
std::vector<std::pair<double, std::uint32_t>> sorted_ids(std::span<const double> ids) {
  std::vector<std::pair<double, std::uint32_t>> sorted;
  for (const double id : ids) {
    if (std::isnan(id)) return {};
    sorted.emplace_back(id, sorted.size());
  }
  std::sort(sorted.begin(), sorted.end());
  const auto same = [](const auto& a, const auto& b) { return a.first == b.first; };
  if (std::adjacent_find(sorted.begin(), sorted.end(), same) != sorted.end()) sorted.clear();
  return sorted;
}

bool has_edges(const Mesh& mesh) {
  return std::any_of(mesh.kinds.begin(), mesh.kinds.end(),
                     [](ElementKind kind) { return kind != ElementKind::points; });
}

}  // namespace

std::span<const double> vertex_ids(const Posed& posed) {
  const auto found = std::find_if(posed.mesh.channels.begin(), posed.mesh.channels.end(), is_id);
  if (found == posed.mesh.channels.end() || found->kind == ChannelKind::uv) return {};
  return values_in(posed.frame, posed.mesh, *found);
}

Indices match_ids(std::span<const double> old, std::span<const double> now) {
  const auto known = sorted_ids(old);
  Indices sources(now.size(), no_index);
  auto next = known.begin();
  for (const auto& [id, vertex] : sorted_ids(now)) {
    while (next != known.end() && next->first < id) ++next;
    if (next != known.end() && next->first == id) sources[vertex] = next->second;
  }
  return count_linked(sources) > 0 ? sources : Indices();
}

Indices match_vertices(const Posed& old, const Posed& now) {
  if (old.mesh.vertex_count == 0 || now.mesh.vertex_count == 0)
    return Indices(now.mesh.vertex_count, no_index);
  if (Indices by_id = match_ids(vertex_ids(old), vertex_ids(now)); !by_id.empty()) return by_id;
  if (has_edges(old.mesh) && has_edges(now.mesh)) return match_surfaces(old, now);
  const std::span<const double> before = old.frame.positions, after = now.frame.positions;
  Indices in_order = match_in_order(before, after);
  return are_scattered(before, after, in_order) ? match_nearest(before, after) : in_order;
}

}  // namespace dynmesh::runs
