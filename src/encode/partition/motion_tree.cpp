#include "encode/partition/motion_tree.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "encode/partition/bisection.hpp"

namespace dynmesh {
namespace {

/// Fewer samples cannot show what a patch would cost.
constexpr std::size_t least_samples = 24;
/// Splitting goes on below a split that lost up to this share, since the next ones may win it back.
constexpr double patience = 0.02;

struct Node {
  Members members;
  double points = 0;
  double bits = 0;
  std::size_t first_child = 0;  ///< 0 for a leaf. The second child follows the first.
  bool promising = true;
};

class Tree {
 public:
  Tree(const MotionSample& sample, const PatchCost& cost, const PatchBounds& bounds)
      : sample_(sample), cost_(cost), bounds_(bounds) {
    Members all(sample.trajectories.rows());
    std::iota(all.begin(), all.end(), 0);
    nodes_.push_back(node_of(std::move(all)));
  }

  /// Splits the leaves that want it, the largest first. False once there are none.
  bool grow(unsigned threads) {
    std::vector<std::size_t> open;
    for (std::size_t index = 0; index < nodes_.size(); ++index) {
      if (nodes_[index].first_child == 0 && wants_split(nodes_[index])) open.push_back(index);
    }
    std::stable_sort(open.begin(), open.end(),
                     [&](auto a, auto b) { return nodes_[a].points > nodes_[b].points; });
    // A given number of patches should come out about even, so only the larger leaves are split at once.
    const bool even = bounds_.count || (!open.empty() && is_too_large(nodes_[open[0]]));
    if (even)
      std::erase_if(open, [&, most = open.empty() ? 0 : nodes_[open[0]].points](auto i) {
        return 2 * nodes_[i].points <= most;
      });
    const std::size_t leaves = nodes_.size() / 2 + 1;
    open.resize(
        std::min(open.size(), std::min(bounds_.count.value_or(SIZE_MAX), bounds_.most_patches) - leaves));

    const std::size_t first = nodes_.size();
    nodes_.resize(first + 2 * open.size());
    parallel_for(open.size(), threads, [&](std::size_t i) {
      std::array<Node, 2> children = split(nodes_[open[i]]);
      std::move(children.begin(), children.end(), &nodes_[first + 2 * i]);
    });
    for (std::size_t i = 0; i < open.size(); ++i) {
      Node& parent = nodes_[open[i]];
      parent.first_child = first + 2 * i;
      Node* const children = &nodes_[parent.first_child];
      children[0].promising = children[1].promising =
          children[0].bits + children[1].bits < (1 + patience) * parent.bits;
    }
    return !open.empty();
  }

  /// Undoes each split whose best result costs more than its node, and returns the leaves.
  std::vector<Members> pruned() && {
    for (auto node = nodes_.rbegin(); node != nodes_.rend(); ++node) {
      if (node->first_child == 0 || bounds_.count) continue;
      const double apart = nodes_[node->first_child].bits + nodes_[node->first_child + 1].bits;
      if (apart < node->bits || is_too_large(*node)) {
        node->bits = apart;
      } else {
        node->first_child = 0;
      }
    }
    std::vector<Members> leaves;
    for (std::vector<std::size_t> stack{0}; !stack.empty();) {
      Node& node = nodes_[stack.back()];
      stack.pop_back();
      if (node.first_child == 0) leaves.push_back(std::move(node.members));
      if (node.first_child != 0) stack.insert(stack.end(), {node.first_child + 1, node.first_child});
    }
    return leaves;
  }

 private:
  Node node_of(Members members) const {
    Node node{std::move(members)};
    for (const std::uint32_t member : node.members) node.points += sample_.points[member];
    if (!bounds_.count) node.bits = cost_.bits(node.members);
    return node;
  }

  std::array<Node, 2> split(const Node& node) const {
    std::array<Members, 2> halves = bisect(sample_, node.members);
    std::array compact{node_of(halves[0]), node_of(halves[1])};
    if (bounds_.count || !bounds_.settles_borders) return compact;
    halves = settle_border(sample_, std::move(halves), cost_.step());
    if (std::min(halves[0].size(), halves[1].size()) < least_samples) return compact;
    std::array settled{node_of(std::move(halves[0])), node_of(std::move(halves[1]))};
    return settled[0].bits + settled[1].bits < compact[0].bits + compact[1].bits ? settled : compact;
  }

  bool is_too_large(const Node& node) const { return node.points > static_cast<double>(bounds_.most_points); }

  bool wants_split(const Node& node) const {
    if (node.members.size() < 2) return false;
    if (is_too_large(node)) return true;
    return bounds_.count ? node.members.size() >= 4
                         : node.promising && node.members.size() >= 2 * least_samples;
  }

  const MotionSample& sample_;
  const PatchCost& cost_;
  const PatchBounds& bounds_;
  std::vector<Node> nodes_;
};

}  // namespace

std::vector<Members> split_by_motion(const MotionSample& sample, const PatchCost& cost,
                                     const PatchBounds& bounds, unsigned threads) {
  Tree tree(sample, cost, bounds);
  while (tree.grow(threads)) {
  }
  return std::move(tree).pruned();
}

}  // namespace dynmesh
