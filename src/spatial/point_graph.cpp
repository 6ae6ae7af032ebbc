#include "spatial/point_graph.hpp"

#include <array>
#include <numeric>

namespace dynmesh {
namespace {

/// With the links that point back, this gives about the valence of a triangle mesh.
constexpr std::size_t nearest_count = 5;
constexpr std::size_t leaf_size = 8;

/// The result is the nearest by distance, then by index, so the shape of the tree does not matter.
class KdTree {
 public:
  using Match = std::pair<double, std::uint32_t>;

  explicit KdTree(const Matrix<float>& features) : points_(features.rows()), splits_(features.rows()) {
    for (std::uint32_t row = 0; row < points_.size(); ++row) {
      points_[row] = {{features[row][0], features[row][1], features[row][2], row * index_weight}, row};
    }
    build(0, points_.size());
  }

  void link_all(std::vector<Edge>& edges) const {
    std::vector<Match> nearest;
    for (const Point& point : points_) {
      nearest.clear();
      search(point, 0, points_.size(), nearest);
      for (const Match& match : nearest) edges.emplace_back(point.row, match.second);
    }
  }

 private:
  /// A fourth coordinate from the index spreads out points that coincide, which would slow the search.
  static constexpr double index_weight = 1.0 / (1 << 20);

  struct Point {
    std::array<double, 4> at;
    std::uint32_t row;
  };

  void build(std::size_t begin, std::size_t end) {
    if (end - begin <= leaf_size) return;
    const std::span part = std::span(points_).subspan(begin, end - begin);
    const auto along = [](std::size_t axis) {
      return [axis](const Point& a, const Point& b) { return a.at[axis] < b.at[axis]; };
    };
    std::uint8_t widest = 0;
    double most = 0;
    for (std::uint8_t axis = 0; axis < 4; ++axis) {
      const auto [low, high] = std::minmax_element(part.begin(), part.end(), along(axis));
      if (high->at[axis] - low->at[axis] <= most) continue;
      most = high->at[axis] - low->at[axis];
      widest = axis;
    }
    const std::size_t middle = (begin + end) / 2;
    std::nth_element(part.begin(), part.begin() + static_cast<std::ptrdiff_t>(middle - begin), part.end(),
                     along(widest));
    splits_[middle] = widest;
    build(begin, middle);
    build(middle + 1, end);
  }

  static void offer(const Point& from, const Point& other, std::vector<Match>& nearest) {
    Match match{0, other.row};
    for (std::size_t axis = 0; axis < 4; ++axis)
      match.first += (from.at[axis] - other.at[axis]) * (from.at[axis] - other.at[axis]);
    if (other.row == from.row || (nearest.size() == nearest_count && nearest.back() < match)) return;
    if (nearest.size() == nearest_count) nearest.pop_back();
    nearest.insert(std::upper_bound(nearest.begin(), nearest.end(), match), match);
  }

  void search(const Point& from, std::size_t begin, std::size_t end, std::vector<Match>& nearest) const {
    if (end - begin <= leaf_size) {
      for (std::size_t i = begin; i < end; ++i) offer(from, points_[i], nearest);
      return;
    }
    const std::size_t middle = (begin + end) / 2;
    const double beyond = from.at[splits_[middle]] - points_[middle].at[splits_[middle]];
    offer(from, points_[middle], nearest);
    for (const bool upper : {beyond > 0, beyond <= 0}) {
      search(from, upper ? middle + 1 : begin, upper ? end : middle, nearest);
      if (nearest.size() == nearest_count && beyond * beyond > nearest.back().first) break;
    }
  }

  std::vector<Point> points_;
  std::vector<std::uint8_t> splits_;
};

}  // namespace

Graph nearest_neighbour_graph(const Matrix<float>& features) {
  std::vector<Edge> edges;
  KdTree(features).link_all(edges);
  return {static_cast<std::uint32_t>(features.rows()), edges};
}

}  // namespace dynmesh
