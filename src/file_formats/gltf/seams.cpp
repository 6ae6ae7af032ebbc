#include "file_formats/gltf/seams.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace dynmesh::gltf {
namespace {

struct PartVertex {
  const Part* part;
  std::size_t index;   ///< Within the part.
  std::size_t joined;  ///< Within the whole mesh.

  std::span<const Influence> influences() const {
    const std::size_t count = 3 * part->influences.size() / part->positions.size();
    return std::span(part->influences).subspan(index * count, count);
  }

  Point offset(std::size_t target) const {
    if (target >= part->targets.size() || part->targets[target].empty()) return {};
    const double* row = &part->targets[target][3 * index];
    return {row[0], row[1], row[2]};
  }
};

bool move_as_one(const PartVertex& a, const PartVertex& b) {
  for (std::size_t t = 0; t < std::max(a.part->targets.size(), b.part->targets.size()); ++t) {
    if (a.offset(t) != b.offset(t)) return false;
  }
  const std::span<const Influence> first = a.influences();
  const std::span<const Influence> second = b.influences();
  return std::equal(first.begin(), first.end(), second.begin(), second.end());
}

}  // namespace

std::vector<std::uint32_t> label_soft_seams(const Rig& rig, std::span<const Drawing> drawings,
                                            std::span<const double> rest_normals) {
  if (rest_normals.empty()) return {};
  std::vector<std::size_t> objects(rig.parts.size());
  for (const Drawing& drawing : drawings) objects[drawing.part] = drawing.object;

  std::vector<std::uint32_t> labels(rest_normals.size() / 3);
  std::uint32_t count = 0;
  std::map<std::pair<Point, Point>, PartVertex> leaders;
  std::size_t joined = 0;
  for (std::size_t p = 0; p < rig.parts.size(); ++p) {
    if (p > 0 && objects[p] != objects[p - 1]) leaders.clear();
    const Part& part = rig.parts[p];
    for (std::size_t v = 0; 3 * v < part.positions.size(); ++v, ++joined) {
      const Point position{part.positions[3 * v], part.positions[3 * v + 1], part.positions[3 * v + 2]};
      const Point normal{rest_normals[3 * joined], rest_normals[3 * joined + 1],
                         rest_normals[3 * joined + 2]};
      if (normal == Point{}) continue;
      const PartVertex vertex{&part, v, joined};
      const auto [leader, is_new] = leaders.try_emplace({position, normal}, vertex);
      if (is_new || !move_as_one(leader->second, vertex)) continue;
      std::uint32_t& label = labels[leader->second.joined];
      if (label == 0) label = ++count;
      labels[joined] = label;
    }
  }
  if (count == 0) return {};
  return labels;
}

}  // namespace dynmesh::gltf
