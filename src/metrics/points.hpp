// Arithmetic on a frame's positions that the metrics and the report share.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

namespace dynmesh::points {

using Point = std::array<double, 3>;

inline Point at(std::span<const double> positions, std::size_t vertex) {
  return {positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]};
}

inline Point minus(const Point& a, const Point& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
inline double squared_length(const Point& a) { return a[0] * a[0] + a[1] * a[1] + a[2] * a[2]; }
inline double squared_distance(const Point& a, const Point& b) { return squared_length(minus(a, b)); }

struct Box {
  Point low;
  Point high;

  explicit Box(const Point& first = {}) : low(first), high(first) {}

  void include(const Point& point) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
};

}  // namespace dynmesh::points
