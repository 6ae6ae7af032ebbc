#include "encode/partition/motion_sample.hpp"

#include <cmath>

#include "metrics/nearness.hpp"
#include "metrics/spacing.hpp"

namespace dynmesh {
namespace {

/// More frames tell high ranks apart better, and the time grows with their square.
constexpr std::size_t most_frames = 32;

/// The region's own edges, or for a point cloud the nearest neighbours in one frame.
Graph region_graph(const Segment& segment, std::span<const std::uint32_t> members) {
  const Points& points = *segment.points;
  std::vector<std::uint32_t> local(points.count(), no_index);
  for (std::uint32_t i = 0; i < members.size(); ++i) local[members[i]] = i;
  Graph graph = points.graph.subgraph(members, local);
  if (!is_fragmented(graph)) return graph;
  std::vector<std::uint32_t> vertices(members.begin(), members.end());
  for (std::uint32_t& point : vertices) point = points.vertex_of[point];
  const std::size_t width = segment.store.width();
  std::vector<double> values(width * members.size());
  segment.store.gather(segment.coded_frames / 2, vertices, values);
  // An attribute's points are placed by up to three of its numbers.
  std::vector<double> positions(3 * members.size());
  for (std::size_t i = 0; i < members.size(); ++i)
    std::copy_n(&values[width * i], std::min<std::size_t>(width, 3), &positions[3 * i]);
  return nearest_in_frame(positions);
}

}  // namespace

MotionSample sample_motion(const Segment& segment, std::span<const std::uint32_t> members,
                           std::size_t most_samples) {
  constexpr std::size_t ring_width = 8;
  constexpr double mass_taper = 0.24;  // As in the closed loop, where coarse points get finer steps.
  const Graph graph = region_graph(segment, members);
  const Hierarchy hierarchy = build_hierarchy(graph, ring_width);
  const std::vector<Slot>& slots = hierarchy.schedule.slots;
  const std::size_t count = std::min(slots.size(), most_samples);

  MotionSample sample{{},
                      {},
                      std::vector<double>(count),
                      std::vector<double>(count),
                      std::vector<std::uint32_t>(slots.size()),
                      {}};
  std::vector<std::uint32_t> vertices(count);
  for (std::uint32_t i = 0; i < slots.size(); ++i) {  // A parent comes before its children.
    const std::uint32_t row = slots[i].row;
    const std::uint32_t own = sample.sample_of[row] =
        i < count ? i : sample.sample_of[hierarchy.parents[row]];
    if (i < count) vertices[i] = segment.points->vertex_of[members[row]];
    sample.points[own] += 1;
    sample.weights[own] += segment.regions.weight(members[row]);
  }
  std::vector<Edge> edges;
  for (std::uint32_t row = 0; row < slots.size(); ++row) {
    for (const std::uint32_t other : graph.ring(row)) {
      if (sample.sample_of[row] < sample.sample_of[other])
        edges.emplace_back(sample.sample_of[row], sample.sample_of[other]);
    }
  }
  sample.graph = Graph(count, edges);

  const std::vector<std::size_t> frames = sampled_frames(segment.coded_frames, most_frames);
  const Trajectories sampled(
      count, frames.size(),
      [&](std::size_t index, std::span<double> positions) {
        segment.store.gather(frames[index], vertices, positions);
      },
      segment.settings.threads, segment.store.width());
  sample.trajectories = converted<double>(
      sampled.centred(), std::sqrt(segment.coded_frames / static_cast<double>(frames.size())));
  sample.residuals = sample.trajectories;
  for (std::size_t i = 0; i < count; ++i) {
    const Slot& slot = slots[i];
    const std::span residual = sample.residuals.row(i);
    for (std::size_t n = 0; n < slot.ring; ++n) {
      const double* const other = sample.trajectories[sample.sample_of[slot.neighbours[n]]];
      for (std::size_t k = 0; k < residual.size(); ++k) residual[k] -= other[k] * (1.0 / slot.ring);
    }
    const double fineness =
        std::pow(slot.mass, mass_taper) * std::sqrt(segment.regions.weight(members[slot.row]));
    for (double& value : residual) value *= fineness;
  }
  return sample;
}

}  // namespace dynmesh
