#pragma once

#include <algorithm>
#include <limits>

#include "scene/affine.hpp"

namespace dynmesh::scene {

/// It starts empty, with the numbers that Alembic gives an empty box.
struct Box {
  static constexpr double far = std::numeric_limits<double>::max();

  Vector low{far, far, far};
  Vector high{-far, -far, -far};

  bool empty() const { return low[0] > high[0]; }
  /// One of the eight.
  Vector corner(int index) const {
    return {(index & 1 ? high : low)[0], (index & 2 ? high : low)[1], (index & 4 ? high : low)[2]};
  }
  void add(const Vector& point) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
  void add(const Box& other, const Affine& map = {}) {
    for (int index = 0; index < 8 && !other.empty(); ++index) add(map.point(other.corner(index)));
  }
};

inline Box box_of(std::span<const double> positions) {
  Box box;
  for (std::size_t at = 0; at < positions.size(); at += 3)
    box.add(Vector{positions[at], positions[at + 1], positions[at + 2]});
  return box;
}

}  // namespace dynmesh::scene
