#include "encode/prepare.hpp"

#include <cmath>
#include <numeric>

#include "base/parallel.hpp"
#include "exact/frame_records.hpp"
#include "mesh/coincidence.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

struct Extent {
  double squared_radius = 0;
  double largest_coordinate = 0;
};

Extent extent_of(const std::vector<double>& positions) {
  // Sums from the first vertex stay accurate far from the origin.
  std::array<double, 3> sums{};
  std::array<double, 3> squares{};
  std::array<double, 3> largest{};
  for (std::size_t i = 0; i < positions.size(); i += 3) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double offset = positions[i + axis] - positions[axis];
      sums[axis] += offset;
      squares[axis] += offset * offset;
      largest[axis] = std::max(largest[axis], std::abs(positions[i + axis]));
    }
  }
  Extent extent;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    extent.squared_radius +=
        std::max(0.0, squares[axis] - 3 * sums[axis] * sums[axis] / static_cast<double>(positions.size()));
    extent.largest_coordinate = std::max(extent.largest_coordinate, largest[axis]);
  }
  return extent;
}

std::shared_ptr<const Points> weld(const Segment& segment) {
  std::vector<std::uint32_t> apart(segment.mesh.vertex_count);
  std::iota(apart.begin(), apart.end(), 0);
  const std::vector<std::uint32_t> coincident =
      segment.settings.lossless ? apart : coincident_vertices(segment.all_frames);
  const std::shared_ptr<const Points>& earlier = segment.history.points;
  if (earlier && earlier->representatives == coincident) return earlier;
  return std::make_shared<const Points>(
      segment.mesh, coincident == apart ? Bytes() : encode_weld(segment.mesh, coincident));
}

std::shared_ptr<const StaticVertices> static_vertices(const Segment& segment) {
  StaticVertices found;
  if (segment.history.statics) {
    found = *segment.history.statics;
  } else {
    found = {segment.all_frames[0].positions, std::vector<std::uint32_t>(segment.mesh.vertex_count)};
    std::iota(found.vertices.begin(), found.vertices.end(), 0);
  }
  for (const Frame& frame : segment.all_frames) {
    std::erase_if(found.vertices, [&](std::size_t vertex) {
      const double* const now = &frame.positions[3 * vertex];
      return !std::equal(now, now + 3, &found.first_positions[3 * vertex]);
    });
  }
  return std::make_shared<const StaticVertices>(std::move(found));
}

std::vector<std::uint8_t> pinned_points(const Segment& segment) {
  const std::vector<std::uint32_t>& vertices = segment.statics->vertices;
  // A sequence with no motion at all is coded as one frame, which cannot jitter.
  const bool motionless =
      segment.scope == Scope::whole_sequence && vertices.size() == segment.mesh.vertex_count;
  if (vertices.empty() || motionless) return {};
  std::vector<std::uint8_t> pinned(segment.points->count());
  for (const std::uint32_t vertex : vertices) pinned[segment.points->point_of[vertex]] = 1;
  return pinned;
}

}  // namespace

Segment prepare_segment(const Mesh& mesh, NumberType position_type, const EncodeSettings& settings,
                        const History& history, const SegmentRequest& request) {
  const std::span<const Frame> frames = request.frames;
  DYNMESH_ASSERT(!frames.empty());
  const bool still = std::all_of(frames.begin(), frames.end(),
                                 [&](const Frame& frame) { return frame.positions == frames[0].positions; });
  Segment segment{mesh, settings, history, frames, still ? frames.first(1) : frames, request.first_frame};
  // Prediction from the segment before needs the same points, so a weld that parts forces a key.
  segment.key = request.key || !history.can_predict || !weld_holds(frames, history.points->representatives);
  segment.scope = request.scope;
  segment.to_float = position_type == NumberType::float32;
  segment.points = segment.key ? weld(segment) : history.points;
  segment.statics = static_vertices(segment);
  segment.pinned = pinned_points(segment);
  segment.records = encode_records(mesh, frames, settings.threads);

  std::vector<Extent> extents(frames.size());
  parallel_for(frames.size(), settings.threads,
               [&](std::size_t index) { extents[index] = extent_of(frames[index].positions); });
  for (const Extent& extent : extents) {
    segment.squared_radius += extent.squared_radius;
    segment.largest_coordinate = std::max(segment.largest_coordinate, extent.largest_coordinate);
  }
  if (settings.sted) {
    segment.sted.emplace(mesh_graph(mesh), segment.statics->first_positions, settings.threads);
    segment.edges = edge_precision(*segment.points, segment.frames);
  }
  return segment;
}

}  // namespace dynmesh
