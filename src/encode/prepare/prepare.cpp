#include "encode/prepare/prepare.hpp"

#include <cmath>

#include "mesh/coincidence.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

std::vector<Companion> companions_of(const Segment& segment) {
  std::vector<double> positions(3 * segment.store.vertices());
  const auto read = [&](std::size_t frame) {
    segment.store.read(frame, positions);
    return std::span<const double>(positions);
  };
  // A static vertex leads, or following another would make it jitter.
  return find_companions(read, segment.coded_frames,
                         [&](std::uint32_t vertex) { return segment.motion->amplitudes[vertex] == 0; });
}

/// Whether the vertices that `points` welds still coincide.
bool weld_holds(const Points& points, std::span<const std::uint32_t> representatives) {
  for (std::size_t vertex = 0; vertex < representatives.size(); ++vertex) {
    if (representatives[vertex] != representatives[points.representatives[vertex]]) return false;
  }
  return true;
}

std::shared_ptr<const Points> weld(const Segment& segment,
                                   const std::vector<std::uint32_t>& representatives) {
  const std::shared_ptr<const Points>& earlier = segment.history.points;
  if (earlier && earlier->representatives == representatives) return earlier;
  bool any = false;
  for (std::size_t vertex = 0; vertex < representatives.size(); ++vertex)
    any = any || representatives[vertex] != vertex;
  return std::make_shared<const Points>(segment.mesh,
                                        any ? encode_weld(segment.mesh, representatives) : Bytes());
}

std::vector<Tie> ties_of(const Points& points, std::span<const Companion> companions) {
  std::vector<Tie> ties;
  std::vector<bool> tied(points.count());
  for (const Companion& companion : companions) {
    const Tie tie{points.point_of[companion.vertex], points.point_of[companion.leader], companion.frames};
    if (tie.point == tie.leader || tied[tie.point]) continue;
    tied[tie.point] = true;
    ties.push_back(tie);
  }
  return ties;
}

std::vector<std::uint8_t> pinned_points(const Segment& segment) {
  const std::vector<float>& amplitudes = segment.motion->amplitudes;
  // A sequence with no motion at all is coded as one frame, which cannot jitter.
  if (segment.scope == Scope::whole_sequence && segment.coded_frames == 1) return {};
  if (std::find(amplitudes.begin(), amplitudes.end(), 0.0F) == amplitudes.end()) return {};
  std::vector<std::uint8_t> pinned(segment.points->count());
  for (std::size_t vertex = 0; vertex < amplitudes.size(); ++vertex) {
    if (amplitudes[vertex] == 0) pinned[segment.points->point_of[vertex]] = 1;
  }
  return pinned;
}

Regions regions_of(const Segment& segment) {
  const Points& points = *segment.points;
  Parts parts = find_parts(segment.store, segment.coded_frames, points, *segment.motion, segment.to_float,
                           segment.settings.threads);
  std::vector<std::uint8_t> region_of(points.count());
  if (!follows_local_scale(segment.settings))
    return describe_regions(std::move(parts), points, region_of, {});

  // A tied point has its leader's error, so the leader has to be precise enough for both.
  for (auto tie = segment.ties.rbegin(); tie != segment.ties.rend(); ++tie) {
    float& spacing = parts.spacings[tie->leader];
    const float other = parts.spacings[tie->point];
    if (other > 0 && (spacing == 0 || other < spacing)) spacing = other;
  }
  const double radius = std::sqrt(segment.extent.squared_radius / segment.samples());
  const Tolerances tolerances = default_tolerances(parts, points, *segment.motion, radius);
  if (segment.key) region_of = group_by_tolerance(parts, tolerances);
  // A predicted segment keeps its patches, and so its regions.
  for (std::size_t patch = 0; !segment.key && patch < segment.history.patch_regions.size(); ++patch) {
    for (const std::uint32_t point : segment.history.layout->patches[patch].points)
      region_of[point] = segment.history.patch_regions[patch];
  }
  return describe_regions(std::move(parts), points, region_of, tolerances.points);
}

}  // namespace

Segment prepare_segment(const Job& job, const History& history, const SegmentRequest& request) {
  const std::uint32_t length = request.frames;
  DYNMESH_ASSERT(length > 0 && length <= job.store.size());
  const unsigned threads = job.settings.threads;
  const Survey survey = survey_frames(job.store, length, history.motion.get(), threads, job.progress);
  Segment segment{job, history, request.first_frame, length, survey.still ? 1 : length};
  segment.referenced = request.referenced;
  segment.last = request.last;
  segment.scope = request.scope;
  segment.extent = survey.extent;
  segment.motion = survey.motion;

  const std::vector<Companion> companions = companions_of(segment);
  const auto representatives =
      lasting_representatives(companions, job.mesh.vertex_count, segment.coded_frames);
  // Prediction from the segment before needs the same points, so a weld that parts forces a key.
  segment.key = request.key || history.references.empty() || !weld_holds(*history.points, representatives);
  segment.points = segment.key ? weld(segment, representatives) : history.points;
  if (segment.points->is_welded()) {
    segment.copies.resize(segment.points->count());
    for (const std::uint32_t point : segment.points->point_of) ++segment.copies[point];
  }
  segment.ties = ties_of(*segment.points, companions);
  segment.pinned = pinned_points(segment);
  segment.regions = regions_of(segment);
  segment.records = request.records;
  if (job.settings.sted) {
    segment.sted = history.sted ? history.sted
                                : std::make_shared<const StedMeter>(mesh_graph(job.mesh),
                                                                    survey.motion->first_positions, threads);
    segment.edges = edge_precision(*segment.points, job.store, segment.coded_frames);
  }
  return segment;
}

}  // namespace dynmesh
