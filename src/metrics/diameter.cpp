// Branch and bound over pairs of nodes of a k-d tree.
#include "metrics/diameter.hpp"

#include <cmath>
#include <vector>

#include "metrics/points.hpp"

namespace dynmesh {
namespace {

using points::Point;
using points::squared_distance;

/// Larger leaves make a smaller tree and compare more pairs.
constexpr std::size_t leaf_size = 16;

struct Node {
  std::span<Point> members;
  points::Box box;
  double squared_radius = 0;  ///< Of the member furthest from the origin.
  std::size_t children = 0;   ///< The first of two, or 0 before they are made.
};

Node make_node(std::span<Point> members) {
  Node node{members, points::Box(members.front())};
  for (const Point& point : members) {
    node.box.include(point);
    node.squared_radius = std::max(node.squared_radius, points::squared_length(point));
  }
  return node;
}

/// No two members are further apart than the root of this. Boxes alone prune badly on a sphere, where
/// |a - b|^2 = 2 |a|^2 + 2 |b|^2 - |a + b|^2 leaves only nodes that face each other across the origin.
double squared_reach(const Node& a, const Node& b) {
  double by_boxes = 0;
  double by_radii = 2 * (a.squared_radius + b.squared_radius);
  for (int axis = 0; axis < 3; ++axis) {
    const double span = std::max(a.box.high[axis] - b.box.low[axis], b.box.high[axis] - a.box.low[axis]);
    const double least_sum =
        std::max({0.0, a.box.low[axis] + b.box.low[axis], -(a.box.high[axis] + b.box.high[axis])});
    by_boxes += span * span;
    by_radii -= least_sum * least_sum;
  }
  return std::min(by_boxes, by_radii);
}

class Search {
 public:
  Search(std::span<Point> cloud, double squared_start) : nodes_{make_node(cloud)}, best_(squared_start) {}

  double run() {
    visit(0, 0);
    return std::sqrt(best_);
  }

 private:
  /// Nodes are split on demand, since most are pruned whole.
  std::size_t children(std::size_t index) {
    if (nodes_[index].children == 0) {
      const std::span<Point> members = nodes_[index].members;
      const Point size = points::minus(nodes_[index].box.high, nodes_[index].box.low);
      const auto axis = std::max_element(size.begin(), size.end()) - size.begin();
      const std::size_t half = members.size() / 2;
      std::nth_element(members.begin(), members.begin() + half, members.end(),
                       [axis](const Point& a, const Point& b) { return a[axis] < b[axis]; });
      nodes_[index].children = nodes_.size();
      nodes_.push_back(make_node(members.first(half)));
      nodes_.push_back(make_node(members.subspan(half)));
    }
    return nodes_[index].children;
  }

  void visit(std::size_t a, std::size_t b) {
    if (squared_reach(nodes_[a], nodes_[b]) <= best_) return;
    if (nodes_[a].members.size() < nodes_[b].members.size()) std::swap(a, b);
    if (nodes_[a].members.size() <= leaf_size) {
      for (const Point& p : nodes_[a].members) {
        for (const Point& q : nodes_[b].members) best_ = std::max(best_, squared_distance(p, q));
      }
      return;
    }
    std::size_t first = children(a);
    std::size_t second = first + 1;
    if (a == b) {
      visit(first, second);
      visit(first, first);
      visit(second, second);
      return;
    }
    if (squared_reach(nodes_[first], nodes_[b]) < squared_reach(nodes_[second], nodes_[b])) {
      std::swap(first, second);
    }
    visit(first, b);
    visit(second, b);
  }

  std::vector<Node> nodes_;
  double best_;
};

Point furthest(const std::vector<Point>& cloud, const Point& from) {
  return *std::max_element(cloud.begin(), cloud.end(), [&](const Point& a, const Point& b) {
    return squared_distance(a, from) < squared_distance(b, from);
  });
}

}  // namespace

double diameter(std::span<const double> positions) {
  std::vector<Point> cloud(positions.size() / 3);
  if (cloud.empty()) return 0;
  for (std::size_t vertex = 0; vertex < cloud.size(); ++vertex) cloud[vertex] = points::at(positions, vertex);
  // A long chord gives a first answer, and its middle an origin that makes the bound by radii tight.
  const Point a = furthest(cloud, cloud.front());
  const Point b = furthest(cloud, a);
  const Point middle{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2};
  for (Point& point : cloud) point = points::minus(point, middle);
  return Search(cloud, squared_distance(a, b)).run();
}

}  // namespace dynmesh
