#include "scene/poser.hpp"

namespace dynmesh::scene {

Poser::Poser(const Scene& scene, Samples& samples, MemoryLimit memory)
    : scene_(scene),
      samples_(samples),
      placements_(place_nodes(scene, memory)),
      locals_(scene.transforms.size()),
      world_(placements_.size()) {}

void Poser::pose(double time) {
  for (std::uint32_t placement = 1; placement < placements_.size(); ++placement) pose_one(time, placement);
}

void Poser::pose(double time, std::span<const std::uint32_t> branch) {
  for (const std::uint32_t placement : branch) pose_one(time, placement);
}

void Poser::pose_one(double time, std::uint32_t placement) {
  const Node& node = scene_.nodes[placements_[placement].node];
  const Affine& above = world_[placements_[placement].parent];
  if (!node.has_transform()) {
    world_[placement] = above;
    return;
  }
  const Transform& transform = scene_.transforms[node.target];
  Local& own = locals_[node.target];
  if (const std::uint32_t sample = scene_.sample_at(transform.timing, time); sample != own.sample) {
    const std::span<const double> numbers = samples_.transform(node.target, sample);
    own = {sample, compose(transform.operations, numbers), numbers.back() != 0};
  }
  world_[placement] = own.inherits ? own.map.then(above) : own.map;
}

std::vector<Box> Poser::boxes_below(std::span<const Box> shapes) const {
  std::vector<Box> boxes(placements_.size());
  for (auto placement = static_cast<std::uint32_t>(boxes.size() - 1); placement > 0; --placement) {
    const Node& node = scene_.nodes[placements_[placement].node];
    const std::uint32_t parent = placements_[placement].parent;
    Box whole = boxes[placement];
    if (node.has_shape()) {
      whole.add(shapes[node.target]);
      boxes[0].add(shapes[node.target], world_[placement]);
    }
    if (parent != 0 && inherits(placement))
      boxes[parent].add(whole, node.has_transform() ? local(node.target) : Affine{});
  }
  return boxes;
}

bool Poser::inherits(std::uint32_t placement) const {
  const Node& node = scene_.nodes[placements_[placement].node];
  return !node.has_transform() || locals_[node.target].inherits;
}

}  // namespace dynmesh::scene
