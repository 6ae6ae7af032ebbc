#include "spatial/nearest_in_frame.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "spatial/point_graph.hpp"

namespace dynmesh {

Graph nearest_in_frame(std::span<const double> positions) {
  const std::size_t count = positions.size() / 3;
  // Floats measured from the median keep the crowd precise, however far a few strays are.
  constexpr double span_in_units = 1e15;
  Matrix<float> places(count, 3);
  std::array<double, 3> medians{};
  double reach = 0;
  std::vector<double> values(count);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = positions[3 * i + axis];
    std::nth_element(values.begin(), values.begin() + std::ssize(values) / 2, values.end());
    medians[axis] = values[values.size() / 2];
    for (const double value : values) reach = std::max(reach, std::abs(value - medians[axis]));
  }
  for (std::size_t i = 0; reach > 0 && i < count; ++i) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      places[i][axis] = static_cast<float>((positions[3 * i + axis] - medians[axis]) / reach * span_in_units);
    }
  }
  return nearest_neighbour_graph(places);
}

}  // namespace dynmesh
