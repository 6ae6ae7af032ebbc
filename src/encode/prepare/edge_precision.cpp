#include "encode/prepare/edge_precision.hpp"

#include <algorithm>
#include <cmath>

#include "metrics/points.hpp"
#include "metrics/spacing.hpp"

namespace dynmesh {
namespace {

double quantile(std::vector<double> values, double share) {
  std::erase(values, 0.0);
  if (values.empty()) return 0;
  const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

/// Per point, a length such that an error of that size makes its edges' relative errors about 1.
std::vector<double> typical_edge_lengths(const Points& welded, const FrameStore& store, std::size_t frames) {
  constexpr std::size_t most_frames = 8;
  // STED weighs each squared relative error by the edge's length: sum(e^2 / l) / sum(l).
  std::vector<double> lengths(welded.count());
  std::vector<double> inverses(welded.count());
  std::vector<double> positions(3 * welded.count());
  for (const std::size_t frame : sampled_frames(frames, most_frames)) {
    store.gather(frame, welded.vertex_of, positions);
    for (std::uint32_t point = 0; point < lengths.size(); ++point) {
      for (const std::uint32_t other : welded.graph.ring(point)) {
        const double length =
            std::sqrt(points::squared_distance(points::at(positions, point), points::at(positions, other)));
        lengths[point] += length;
        inverses[point] += length > 0 ? 1 / length : 0;
      }
    }
  }
  for (std::size_t point = 0; point < lengths.size(); ++point)
    lengths[point] = inverses[point] > 0 ? std::sqrt(lengths[point] / inverses[point]) : 0;
  return lengths;
}

}  // namespace

EdgePrecision edge_precision(const Points& welded, const FrameStore& store, std::size_t frames) {
  // Steps follow lengths to this power. It is less than 1 because STED averages deviations, not their
  // squares.
  constexpr double power = 0.8;
  constexpr double finest_class = 20;  // Slivers would otherwise take any number of bits.
  const std::vector<double> lengths = typical_edge_lengths(welded, store, frames);
  const double longest = quantile(lengths, 0.95);
  EdgePrecision result{{}, std::pow(longest, power) * std::pow(quantile(lengths, 0.5), 1 - power)};
  for (const double length : lengths) {
    const double halves = length > 0 ? 2 * power * std::log2(longest / length) : 0;
    result.classes.push_back(static_cast<std::uint8_t>(std::lround(std::clamp(halves, 0.0, finest_class))));
  }
  return result;
}

}  // namespace dynmesh
