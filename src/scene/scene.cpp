#include "scene/scene.hpp"

#include "base/quoted_text.hpp"
#include "scene/limits.hpp"

namespace dynmesh::scene {
namespace {

class Placer {
 public:
  Placer(const Scene& scene, MemoryLimit memory)
      : nodes_(scene.nodes), memory_(memory), children_(nodes_.size()), open_(nodes_.size()) {
    for (std::uint32_t node = 1; node < nodes_.size(); ++node) children_[nodes_[node].parent].push_back(node);
    place(0, no_index, 0, 0);
  }

  std::vector<Placement> result() && { return std::move(placements_); }

 private:
  void place(std::uint32_t named, std::uint32_t parent, std::uint32_t depth, std::uint64_t path_bytes) {
    std::uint32_t node = named;
    std::uint32_t hops = 0;
    for (; nodes_[node].kind == ObjectKind::instance && hops < most_depth; ++hops) node = nodes_[node].target;
    if (hops == most_depth || open_[node])
      throw Error("the instance " + quoted_text(nodes_[named].name) + " contains itself");
    require_within(depth, most_depth, "the depth of the tree");
    require_within(placements_.size() + 1, most_objects, "the number of objects, with instances expanded,");
    // Whoever plays the scene holds a matrix for each placement, and a few copies of its path.
    path_bytes += nodes_[named].name.size() + 1;
    held_ += 2 * sizeof(Affine) + 3 * path_bytes;
    memory_.check(held_, "the tree of objects");
    const auto place_here = static_cast<std::uint32_t>(placements_.size());
    placements_.push_back({node, named, parent});
    open_[node] = true;
    for (const std::uint32_t child : children_[node]) place(child, place_here, depth + 1, path_bytes);
    open_[node] = false;
  }

  const std::vector<Node>& nodes_;
  MemoryLimit memory_;
  std::uint64_t held_ = 0;
  std::vector<std::vector<std::uint32_t>> children_;
  std::vector<bool> open_;
  std::vector<Placement> placements_;
};

}  // namespace

std::vector<Placement> place_nodes(const Scene& scene, MemoryLimit memory) {
  return Placer(scene, memory).result();
}

std::string path_of(const Scene& scene, std::span<const Placement> placements, std::uint32_t placement) {
  std::string path;
  for (; placement != 0; placement = placements[placement].parent)
    path.insert(0, '/' + scene.nodes[placements[placement].named].name);
  return path.empty() ? "/" : path;
}

}  // namespace dynmesh::scene
