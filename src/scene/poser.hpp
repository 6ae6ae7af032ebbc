#pragma once

#include "scene/box.hpp"
#include "scene/scene.hpp"

namespace dynmesh::scene {

/// Works out where every placement is at one time.
class Poser {
 public:
  /// The arguments must outlive it.
  Poser(const Scene& scene, Samples& samples, MemoryLimit memory);

  void pose(double time);
  /// Only these placements, which ascend and include their ancestors, but not the top.
  void pose(double time, std::span<const std::uint32_t> branch);

  const std::vector<Placement>& placements() const { return placements_; }
  /// From the space of a placement's children, or of its shape, to the world.
  const Affine& world(std::uint32_t placement) const { return world_[placement]; }
  const Affine& local(std::uint32_t transform) const { return locals_[transform].map; }
  /// Whether the ancestors of a placement move it.
  bool inherits(std::uint32_t placement) const;
  /// For each placement, the box of the geometry that it moves, in its children's space. `shapes` has each
  /// shape's own box.
  std::vector<Box> boxes_below(std::span<const Box> shapes) const;

 private:
  struct Local {
    std::uint32_t sample = no_index;
    Affine map;
    bool inherits = true;
  };

  void pose_one(double time, std::uint32_t placement);

  const Scene& scene_;
  Samples& samples_;
  std::vector<Placement> placements_;
  std::vector<Local> locals_;
  std::vector<Affine> world_;
};

}  // namespace dynmesh::scene
