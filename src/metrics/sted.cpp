#include "metrics/sted.hpp"

#include <cmath>

#include "metrics/chunks.hpp"
#include "metrics/diameter.hpp"
#include "metrics/points.hpp"

namespace dynmesh {
namespace {

// The paper's dt and c, fitted there to viewers' scores.
constexpr double frame_distance = 0.0003;
constexpr double temporal_weight = 9.144e-5;

/// A first frame that is a single point gives no scale, so steps are then in model units.
double squared_scale(std::span<const double> frame) {
  const double length = diameter(frame);
  return length > 0 ? length * length : 1;
}

}  // namespace

StedMeter::StedMeter(const Graph& graph, std::span<const double> first_original_frame, unsigned threads)
    : deviation_(graph, threads),
      vertices_(graph.vertex_count()),
      squared_diameter_(squared_scale(first_original_frame)),
      threads_(threads) {}

void StedMeter::add(std::span<const double> original, std::span<const double> decoded) {
  spatial_ += deviation_.sum(original, decoded);
  if (frames_ > 0) add_steps(original, decoded);
  last_original_.assign(original.begin(), original.end());
  last_decoded_.assign(decoded.begin(), decoded.end());
  ++frames_;
  if (frames_ > window + 1) temporal_ += temporal_sum(frames_ - window - 1);
}

void StedMeter::add_steps(std::span<const double> original, std::span<const double> decoded) {
  std::vector<double>& steps = steps_[frames_ % steps_.size()];
  std::vector<double>& errors = step_errors_[frames_ % step_errors_.size()];
  steps.resize(vertices_);
  errors.resize(vertices_);
  for_chunks(vertices_, threads_, [&, scale = 1 / squared_diameter_](std::size_t begin, std::size_t end) {
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      const auto step = [&](std::span<const double> from, std::span<const double> to) {
        const double moved = points::squared_distance(points::at(from, vertex), points::at(to, vertex));
        return std::sqrt(moved * scale + frame_distance * frame_distance);
      };
      steps[vertex] = step(last_original_, original);
      errors[vertex] = std::abs(step(last_decoded_, decoded) - steps[vertex]);
    }
  });
}

double StedMeter::temporal_sum(std::size_t frame) const {
  const std::size_t first = std::max(frame, window) - window + 1;
  const std::size_t count = std::min(frames_ - 1, frame + window) - first + 1;
  std::array<const double*, 2 * window> steps{};
  for (std::size_t i = 0; i < count; ++i) steps[i] = steps_[(first + i) % steps_.size()].data();
  const std::vector<double>& errors = step_errors_[frame % step_errors_.size()];
  return sum_chunks(vertices_, threads_, [&](std::size_t begin, std::size_t end) {
    double total = 0;
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      double path = 0;
      for (std::size_t i = 0; i < count; ++i) path += steps[i][vertex];
      total += errors[vertex] / path;
    }
    return total * static_cast<double>(count);
  });
}

Sted StedMeter::result() const {
  Sted sted;
  if (frames_ == 0 || vertices_ == 0) return sted;
  double temporal = temporal_;
  for (std::size_t frame = std::max(frames_, window + 1) - window; frame < frames_; ++frame) {
    temporal += temporal_sum(frame);
  }
  sted.spatial = spatial_ / static_cast<double>(vertices_ * frames_);
  if (frames_ > 1) sted.temporal = temporal / static_cast<double>(vertices_ * (frames_ - 1));
  sted.total = std::hypot(sted.spatial, temporal_weight * sted.temporal);
  return sted;
}

}  // namespace dynmesh
