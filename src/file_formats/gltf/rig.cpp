#include "file_formats/gltf/rig.hpp"

#include <span>

namespace dynmesh::gltf {
namespace {

std::vector<Affine> world_transforms(Rig& rig) {
  std::vector<Affine> world(rig.nodes.size());
  for (const std::size_t index : rig.parents_first) {
    Node& node = rig.nodes[index];
    const Affine local =
        node.matrix ? *node.matrix
                    : from_trs(node[Property::translation], node[Property::rotation], node[Property::scale]);
    world[index] = node.parent ? world[*node.parent] * local : local;
  }
  return world;
}

std::vector<Affine> joint_transforms(const Skin& skin, std::span<const Affine> world) {
  std::vector<Affine> joints(skin.joints.size());
  for (std::size_t j = 0; j < joints.size(); ++j) joints[j] = world[skin.joints[j]] * skin.inverse_binds[j];
  return joints;
}

Affine blend(std::span<const Influence> influences, std::span<const Affine> joints) {
  Affine sum{.rows = {}};
  for (const auto& [joint, weight] : influences) {
    for (int r = 0; r < 3; ++r) {
      for (int c = 0; c < 4; ++c) sum.rows[r][c] += weight * joints[joint].rows[r][c];
    }
  }
  return sum;
}

void morph(const Part& part, std::span<const double> weights, std::span<double> positions) {
  for (std::size_t t = 0; t < part.targets.size(); ++t) {
    if (weights[t] == 0) continue;
    for (std::size_t i = 0; i < part.targets[t].size(); ++i) positions[i] += weights[t] * part.targets[t][i];
  }
}

}  // namespace

void bake(Rig& rig, double time, Pose& pose) {
  for (const Track& track : rig.tracks) rig.nodes[track.node][track.property] = sample(track, time);
  const std::vector<Affine> world = world_transforms(rig);
  std::vector<std::vector<Affine>> joints(rig.skins.size());
  for (std::size_t s = 0; s < joints.size(); ++s) joints[s] = joint_transforms(rig.skins[s], world);

  pose.positions.clear();
  pose.handedness.clear();
  for (const Part& part : rig.parts) {
    pose.positions.insert(pose.positions.end(), part.positions.begin(), part.positions.end());
    const std::span positions = std::span(pose.positions).last(part.positions.size());
    morph(part, rig.nodes[part.node][Property::weights], positions);

    const std::size_t vertices = positions.size() / 3;
    const std::size_t per_vertex = part.influences.size() / vertices;
    Affine map = world[part.node] * part.instance;
    double handedness = 0;
    for (std::size_t v = 0; v < vertices; ++v) {
      // The joints alone place a skinned vertex: its own node's transform does not apply.
      if (part.skin) {
        map = blend(std::span(part.influences).subspan(v * per_vertex, per_vertex), joints[*part.skin]);
      }
      handedness += map.determinant();
      const Point placed = map({positions[3 * v], positions[3 * v + 1], positions[3 * v + 2]});
      for (int axis = 0; axis < 3; ++axis) positions[3 * v + axis] = placed[axis];
    }
    pose.handedness.push_back(handedness);
  }
}

}  // namespace dynmesh::gltf
