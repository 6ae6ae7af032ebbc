#include "encode/edge_precision.hpp"

#include <algorithm>
#include <cmath>

namespace dynmesh {
namespace {

constexpr std::size_t sampled_frames = 8;
constexpr double finest_class = 20;

double edge_length(const Points& welded, const Frame& frame, std::uint32_t a, std::uint32_t b) {
  const double* const from = &frame.positions[3 * std::size_t{welded.vertex_of[a]}];
  const double* const to = &frame.positions[3 * std::size_t{welded.vertex_of[b]}];
  return std::hypot(from[0] - to[0], from[1] - to[1], from[2] - to[2]);
}

double quantile(std::vector<double> values, double share) {
  std::erase(values, 0.0);
  if (values.empty()) return 0;
  const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

/// Per point, a length such that an error of that size makes its edges' relative errors about 1.
std::vector<double> typical_edge_lengths(const Points& welded, std::span<const Frame> frames) {
  // STED weighs each squared relative error by the edge's length: sum(e^2 / l) / sum(l).
  const std::uint32_t points = welded.graph.vertex_count();
  std::vector<double> lengths(points);
  std::vector<double> inverses(points);
  for (std::size_t frame = 0; frame < frames.size(); frame += frames.size() / sampled_frames + 1) {
    for (std::uint32_t point = 0; point < points; ++point) {
      for (const std::uint32_t other : welded.graph.ring(point)) {
        const double length = edge_length(welded, frames[frame], point, other);
        lengths[point] += length;
        inverses[point] += length > 0 ? 1 / length : 0;
      }
    }
  }
  for (std::uint32_t point = 0; point < points; ++point) {
    lengths[point] = inverses[point] > 0 ? std::sqrt(lengths[point] / inverses[point]) : 0;
  }
  return lengths;
}

}  // namespace

double median_edge_length(const Points& welded, std::span<const Frame> frames) {
  std::vector<double> lengths;
  for (std::uint32_t point = 0; point < welded.graph.vertex_count(); ++point) {
    for (const std::uint32_t other : welded.graph.ring(point)) {
      if (other > point) lengths.push_back(edge_length(welded, frames[frames.size() / 2], point, other));
    }
  }
  return quantile(std::move(lengths), 0.5);
}

EdgePrecision edge_precision(const Points& welded, std::span<const Frame> frames) {
  // Less than 1, because STED averages deviations and not their squares.
  constexpr double power = 0.8;
  const std::vector<double> lengths = typical_edge_lengths(welded, frames);
  const double longest = quantile(lengths, 0.95);
  EdgePrecision result{{}, std::pow(longest, power) * std::pow(quantile(lengths, 0.5), 1 - power)};
  for (const double length : lengths) {
    const double halves = length > 0 ? 2 * power * std::log2(longest / length) : 0;
    result.classes.push_back(static_cast<std::uint8_t>(std::lround(std::clamp(halves, 0.0, finest_class))));
  }
  return result;
}

}  // namespace dynmesh
