#include "metrics/distances.hpp"

#include <cmath>
#include <limits>

#include "metrics/chunks.hpp"
#include "metrics/points.hpp"

namespace dynmesh {
namespace {

using points::Point;

/// Relative to `origin`.
Point centroid(std::span<const double> positions, const Point& origin) {
  const std::size_t count = positions.size() / 3;
  Point sum{};
  for (std::size_t vertex = 0; vertex < count; ++vertex) {
    for (int axis = 0; axis < 3; ++axis) sum[axis] += positions[3 * vertex + axis] - origin[axis];
  }
  for (double& value : sum) value /= static_cast<double>(count);
  return sum;
}

}  // namespace

Distances& Distances::operator+=(const Distances& later) {
  count += later.count;
  squared_errors += later.squared_errors;
  squared_spread += later.squared_spread;
  if (later.squared_worst > squared_worst) {
    squared_worst = later.squared_worst;
    worst_vertex = later.worst_vertex;
  }
  return *this;
}

FrameError Distances::error() const {
  if (squared_errors == 0) return {};
  return {.kg = squared_spread > 0 ? 100 * std::sqrt(squared_errors / squared_spread)
                                   : std::numeric_limits<double>::infinity(),
          .rms = std::sqrt(squared_errors / static_cast<double>(count)),
          .max_error = std::sqrt(squared_worst)};
}

Distances measure_frame(std::span<const double> original, std::span<const double> decoded, unsigned threads) {
  if (original.empty()) return {};
  // Working from a vertex keeps precision far from the origin, and gives a single point no spread at all.
  const Point origin = points::at(original, 0);
  const Point centre = centroid(original, origin);
  return sum_chunks(original.size() / 3, threads, [&](std::size_t begin, std::size_t end) {
    Distances sum;
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      const Point point = points::at(original, vertex);
      const double error = points::squared_distance(point, points::at(decoded, vertex));
      const double spread = points::squared_distance(points::minus(point, origin), centre);
      sum += {1, error, spread, error, static_cast<std::uint32_t>(vertex)};
    }
    return sum;
  });
}

}  // namespace dynmesh
