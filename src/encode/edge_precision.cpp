#include "encode/edge_precision.hpp"

#include <cmath>

#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

constexpr std::size_t sampled_frames = 8;
constexpr double finest_class = 20;

double edge_length(const Layout& layout, const Frame& frame, std::uint32_t a, std::uint32_t b) {
  const double* const from = &frame.positions[3 * std::size_t{layout.vertex_of[a]}];
  const double* const to = &frame.positions[3 * std::size_t{layout.vertex_of[b]}];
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
std::vector<double> typical_edge_lengths(const Layout& layout, std::span<const Frame> frames) {
  // STED weighs each squared relative error by the edge's length: sum(e^2 / l) / sum(l).
  const std::uint32_t points = layout.graph.vertex_count();
  std::vector<double> lengths(points);
  std::vector<double> inverses(points);
  for (std::size_t frame = 0; frame < frames.size(); frame += frames.size() / sampled_frames + 1) {
    for (std::uint32_t point = 0; point < points; ++point) {
      for (const std::uint32_t other : layout.graph.ring(point)) {
        const double length = edge_length(layout, frames[frame], point, other);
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

double median_edge_length(const Layout& layout, std::span<const Frame> frames) {
  std::vector<double> lengths;
  for (std::uint32_t point = 0; point < layout.graph.vertex_count(); ++point) {
    for (const std::uint32_t other : layout.graph.ring(point)) {
      if (other > point) lengths.push_back(edge_length(layout, frames[frames.size() / 2], point, other));
    }
  }
  return quantile(std::move(lengths), 0.5);
}

EdgePrecisions edge_precisions(const Layout& layout, std::span<const Frame> frames) {
  // Less than 1, because STED averages deviations and not their squares.
  constexpr double power = 0.8;
  const std::vector<double> lengths = typical_edge_lengths(layout, frames);
  const double longest = quantile(lengths, 0.95);
  EdgePrecisions result{{}, std::pow(longest, power) * std::pow(quantile(lengths, 0.5), 1 - power)};
  for (const Patch& patch : layout.patches) {
    std::vector<std::uint8_t> classes;
    for (const std::uint32_t point : patch.points) {
      const double halves = lengths[point] > 0 ? 2 * power * std::log2(longest / lengths[point]) : 0;
      classes.push_back(static_cast<std::uint8_t>(std::lround(std::clamp(halves, 0.0, finest_class))));
    }
    if (*std::max_element(classes.begin(), classes.end()) == 0) classes.clear();
    const Graph& graph = patch.surface.graph();
    result.patches.push_back(
        {classes, classes.empty() ? Bytes() : encode_labels(graph, classes), {graph, classes}});
  }
  return result;
}

}  // namespace dynmesh
