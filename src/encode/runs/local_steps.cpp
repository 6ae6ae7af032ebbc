#include "encode/runs/local_steps.hpp"

#include <cmath>

#include "encode/prepare/survey.hpp"
#include "encode/prepare/tolerances.hpp"
#include "mesh/coincidence.hpp"
#include "mesh/connected_parts.hpp"
#include "metrics/points.hpp"
#include "metrics/spacing.hpp"

namespace dynmesh::runs {
namespace {

/// A part's size counts as this much larger. The KG error is held by the chunk's step, and without this a
/// frame that is slightly smaller than the rest would halve that step.
constexpr double size_leeway = 1.3;
/// A vertex's spacing is judged over its whole run, where this knows one frame.
constexpr double spacing_margin = 0.8;

std::vector<Part> measure_parts(std::span<const double> positions, const Indices& part_of,
                                std::span<const float> spacings) {
  std::vector<Part> parts;
  for (std::size_t vertex = 0; vertex < part_of.size(); ++vertex) {
    Part& part = part_of[vertex] < parts.size() ? parts[part_of[vertex]] : parts.emplace_back();
    const double share = 1.0 / ++part.points;
    const points::Point away = points::minus(points::at(positions, vertex), part.centres[0]);
    for (std::size_t axis = 0; axis < 3; ++axis) part.centres[0][axis] += share * away[axis];
    part.radius += (1 - share) * points::squared_length(away);
    part.spacing += share * (spacings[vertex] - part.spacing);
  }
  for (Part& part : parts) part.radius = size_leeway * std::sqrt(part.radius / part.points);
  return parts;
}

}  // namespace

std::vector<float> local_steps(const Posed& posed, unsigned threads) {
  const std::span<const double> positions = posed.frame.positions;
  if (positions.empty()) return {};
  const Graph graph = mesh_graph(posed.mesh);
  SpacingMeter meter(graph);
  meter.add(positions, threads);
  const std::vector<float> spacings = meter.spacings();
  const Indices part_of = connected_parts(graph, meter.close_pairs());
  const double radius =
      size_leeway * std::sqrt(extent_of(positions).squared_radius / posed.mesh.vertex_count);
  const std::vector<double> tolerances =
      part_tolerances(measure_parts(positions, part_of, spacings), radius > 0 ? radius : limits::coordinate);

  // Rounding to a grid leaves an RMS distance of half a step, and at most half a cell's diagonal.
  const double steps_per_spacing = spacing_margin * default_largest_share * 2 / std::sqrt(3.0);
  const Indices leaders = coincident_vertices({&posed.frame, 1});
  std::vector<float> steps(spacings.size(), HUGE_VALF);
  for (std::size_t vertex = 0; vertex < steps.size(); ++vertex) {
    const double own = std::min(2 * tolerances[part_of[vertex]],
                                spacings[vertex] > 0 ? steps_per_spacing * spacings[vertex] : HUGE_VAL);
    steps[leaders[vertex]] = std::min(steps[leaders[vertex]], static_cast<float>(own));
  }
  for (std::size_t vertex = 0; vertex < steps.size(); ++vertex) steps[vertex] = steps[leaders[vertex]];
  return steps;
}

}  // namespace dynmesh::runs
