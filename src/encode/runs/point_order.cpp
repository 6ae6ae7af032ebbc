#include "encode/runs/point_order.hpp"

#include "metrics/points.hpp"

namespace dynmesh::runs {

changing::Indices nearby_order(std::span<const double> positions) {
  if (positions.empty()) return {};
  constexpr int bits = 21;
  points::Box box(points::at(positions, 0));
  for (std::size_t point = 0; 3 * point < positions.size(); ++point)
    box.include(points::at(positions, point));
  const points::Point sides = points::minus(box.high, box.low);
  const double side = std::max({sides[0], sides[1], sides[2], 1e-300});
  std::vector<std::pair<std::uint64_t, std::uint32_t>> keys(positions.size() / 3);
  for (std::size_t point = 0; point < keys.size(); ++point) {
    keys[point].second = point;
    for (int axis = 0; axis < 3; ++axis) {
      const auto cell = static_cast<std::uint64_t>((positions[3 * point + axis] - box.low[axis]) / side *
                                                   ((1 << bits) - 1));
      for (int bit = 0; bit < bits; ++bit) keys[point].first |= (cell >> bit & 1) << (3 * bit + axis);
    }
  }
  std::sort(keys.begin(), keys.end());
  changing::Indices order;
  order.reserve(keys.size());
  for (const auto& key : keys) order.push_back(key.second);
  return order;
}

}  // namespace dynmesh::runs
