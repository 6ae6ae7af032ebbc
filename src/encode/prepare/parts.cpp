#include "encode/prepare/parts.hpp"

#include <cmath>
#include <limits>

#include "mesh/connected_parts.hpp"
#include "metrics/spacing.hpp"

namespace dynmesh {
namespace {

/// Adds one frame's squared radii to the parts, and returns their centres.
std::vector<std::array<double, 3>> add_radii(std::span<const double> positions, Parts& parts) {
  std::vector<std::array<double, 3>> centres(parts.list.size());
  for (std::size_t i = 0; i < positions.size(); ++i) centres[parts.part_of[i / 3]][i % 3] += positions[i];
  for (std::size_t part = 0; part < centres.size(); ++part) {
    for (double& sum : centres[part]) sum /= parts.list[part].points;
  }
  for (std::size_t point = 0; point < parts.part_of.size(); ++point) {
    const std::uint32_t part = parts.part_of[point];
    double squared = 0;
    for (std::size_t axis = 0; axis < 3; ++axis)
      squared += std::pow(positions[3 * point + axis] - centres[part][axis], 2);
    parts.list[part].radius += squared;
  }
  return centres;
}

}  // namespace

Parts find_parts(const FrameStore& store, std::size_t frames, const Points& points, const Motion& motion,
                 bool floats, unsigned threads) {
  const std::vector<std::size_t> sample = sampled_frames(frames, spacing_frames);
  std::vector<double> positions(3 * points.count());
  SpacingMeter meter(points.graph);
  for (const std::size_t frame : sample) {
    store.gather(frame, points.vertex_of, positions);
    meter.add(positions, threads);
  }
  Parts parts{{}, connected_parts(points.graph, meter.close_pairs()), meter.spacings()};
  for (std::uint32_t point = 0; point < points.count(); ++point) {
    if (parts.part_of[point] == parts.list.size()) parts.list.push_back({point});
    Part& part = parts.list[parts.part_of[point]];
    ++part.points;
    part.spacing += parts.spacings[point];
    part.motion += std::pow(motion.amplitudes[points.vertex_of[point]], 2);
  }
  for (const std::size_t frame : sample) {
    store.gather(frame, points.vertex_of, positions);
    const auto centres = add_radii(positions, parts);
    for (std::size_t part = 0; part < centres.size(); ++part) {
      if (frame == sample.front()) parts.list[part].centres[0] = centres[part];
      parts.list[part].centres[1] = centres[part];
    }
  }
  const double epsilon =
      floats ? std::numeric_limits<float>::epsilon() : std::numeric_limits<double>::epsilon();
  for (Part& part : parts.list) {
    part.radius = std::sqrt(part.radius / part.points / static_cast<double>(sample.size()));
    part.spacing /= part.points;
    part.motion = std::sqrt(part.motion / part.points);
    const double magnitude =
        part.radius + std::hypot(part.centres[1][0], part.centres[1][1], part.centres[1][2]);
    part.resolution = std::max(store.decimal_spacing(sample.back()), epsilon * magnitude);
  }
  return parts;
}

}  // namespace dynmesh
