#include "encode/write/measure.hpp"

#include <cmath>

#include "base/parallel.hpp"
#include "container/checksum.hpp"
#include "encode/write/correcting.hpp"
#include "encode/write/sted_share.hpp"
#include "metrics/points.hpp"

namespace dynmesh {
namespace {

/// A conversion that would add more than this to the squared error is beyond saving, as when a model far
/// from the origin is written as floats. The writer warns of it.
constexpr double most_conversion_growth = 1.25;

struct FrameErrors {
  double squared = 0;
  double converted = 0;
  double unpinned = 0;
  double largest_squared = 0;
  double worst_squared_share = 0;
  std::uint32_t worst_vertex = 0;
  std::vector<double> areas;
  std::uint32_t checksum = 0;
};

/// Consecutive vertices of one area and one weight, which can be summed in a tight loop.
struct VertexRun {
  std::uint32_t end;
  std::uint16_t area;
  float weight;
};

/// What the workers share.
struct VertexFacts {
  explicit VertexFacts(const Segment& segment) {
    const Regions& regions = segment.regions;
    for (const std::uint32_t point : segment.points->point_of) {
      const double spacing = regions.spacings[point];
      per_squared_spacing.push_back(spacing > 0 ? 1 / (spacing * spacing) : 0);
      const VertexRun run{static_cast<std::uint32_t>(per_squared_spacing.size()), regions.area_of[point],
                          static_cast<float>(regions.weight(point))};
      if (!runs.empty() && runs.back().area == run.area && runs.back().weight == run.weight) runs.pop_back();
      runs.push_back(run);
    }
  }

  std::vector<VertexRun> runs;
  std::vector<double> per_squared_spacing;
};

double squared_error(std::span<const double> original, std::span<const double> decoded, std::size_t vertex) {
  return points::squared_distance(points::at(original, vertex), points::at(decoded, vertex));
}

class FrameMeasurer {
 public:
  FrameMeasurer(const Segment& segment, const Reconstruction& reconstruction, const Corrector& corrector,
                const VertexFacts& facts, Finishing& finishing)
      : segment_(segment),
        points_(*segment.points),
        reconstruction_(reconstruction),
        corrector_(corrector),
        facts_(facts),
        finishing_(finishing),
        original_(3 * segment.store.vertices()),
        positions_(original_.size()) {}

  FrameErrors measure(std::size_t frame, unsigned threads, StedShare* sted) {
    segment_.store.read(frame, original_);
    reconstruction_.model_points(frame, tile_, threads, std::span(positions_).first(3 * points_.count()));
    FrameErrors errors;
    for (const Pin& pin : finishing_.pins.list) {
      errors.unpinned += points::squared_distance(points::at(original_, points_.vertex_of[pin.point]),
                                                  points::at(positions_, pin.point));
    }
    Corrections& corrections = finishing_.corrections;
    if (corrector_.is_needed())
      corrections.frames[frame] = corrector_.correct(corrections, frame, original_, positions_);
    finishing_.apply(points_, frame, positions_);
    errors.checksum = checksum_of<double>(positions_);
    compare(errors);
    if (sted != nullptr) sted->add(original_, positions_, segment_.length / segment_.coded_frames);
    finishing_.rounding.converted().apply(positions_);
    for (std::size_t vertex = 0; vertex < points_.point_of.size(); ++vertex)
      errors.converted += squared_error(original_, positions_, vertex);
    return errors;
  }

 private:
  void compare(FrameErrors& errors) const {
    errors.areas.resize(segment_.regions.areas.size());
    double largest = 0;
    double worst = 0;
    std::uint32_t vertex = 0;
    for (const VertexRun& run : facts_.runs) {
      double sum = 0;
      for (; vertex < run.end; ++vertex) {
        const double squared = squared_error(original_, positions_, vertex);
        sum += squared;
        largest = std::max(largest, squared);
        if (squared * facts_.per_squared_spacing[vertex] <= worst) continue;
        worst = squared * facts_.per_squared_spacing[vertex];
        errors.worst_vertex = vertex;
      }
      errors.squared += sum;
      errors.areas[run.area] += run.weight * sum;
    }
    errors.largest_squared = largest;
    errors.worst_squared_share = worst;
  }

  const Segment& segment_;
  const Points& points_;
  const Reconstruction& reconstruction_;
  const Corrector& corrector_;
  const VertexFacts& facts_;
  Finishing& finishing_;  ///< Each worker writes only its own frames' corrections.
  Reconstruction::Tile tile_;
  std::vector<double> original_;
  std::vector<double> positions_;
};

Errors total_of(const Segment& segment, std::span<const FrameErrors> frames) {
  const double repeats = static_cast<double>(segment.length) / segment.coded_frames;
  Errors errors;
  errors.areas.resize(segment.regions.areas.size());
  double converted = 0;
  double unpinned = 0;
  for (std::uint32_t index = 0; index < frames.size(); ++index) {
    const FrameErrors& frame = frames[index];
    errors.squared += frame.squared * repeats;
    converted += frame.converted * repeats;
    unpinned += frame.unpinned * repeats;
    errors.largest = std::max(errors.largest, std::sqrt(frame.largest_squared));
    if (const double share = std::sqrt(frame.worst_squared_share); share > errors.worst_local.share)
      errors.worst_local = {share, frame.worst_vertex, index};
    for (std::size_t area = 0; area < frame.areas.size(); ++area)
      errors.areas[area] += frame.areas[area] * repeats;
  }
  const bool convertible = converted < most_conversion_growth * errors.squared;
  errors.converted = std::max(errors.squared, convertible ? converted : 0);
  errors.binding_squared = std::max(errors.converted, unpinned / pin_allowance);
  return errors;
}

}  // namespace

Measurement measure(const Segment& segment, const Target& target, const Reconstruction& reconstruction,
                    Finishing finishing, bool shown) {
  const std::size_t count = segment.coded_frames;
  const Corrector corrector(segment, target, finishing.rounding);
  if (corrector.is_needed()) finishing.corrections = corrector.start();
  const VertexFacts facts(segment);
  std::optional<StedShare> sted;
  if (segment.sted) sted.emplace(segment);

  // STED needs the frames in order, so there the threads share each frame instead.
  const unsigned threads = thread_count(segment.settings.threads);
  const std::size_t tile_frames = Reconstruction::tile_frames(segment.points->count());
  const std::size_t workers =
      sted ? 1
           : std::min<std::size_t>(segment.memory.frame_threads(segment.store.is_spooled()),
                                   (count - 1) / tile_frames + 1);
  std::vector<FrameErrors> frames(count);
  parallel_for(workers, threads, [&](std::size_t worker) {
    FrameMeasurer measurer(segment, reconstruction, corrector, facts, finishing);
    for (std::size_t frame = 0; frame < count; ++frame) {
      if (frame / tile_frames % workers != worker) continue;
      frames[frame] = measurer.measure(frame, threads / workers, sted ? &*sted : nullptr);
      if (shown) segment.progress.reach(Pass::write, static_cast<double>(frame) / static_cast<double>(count));
    }
  });

  Measurement result{total_of(segment, frames), std::move(finishing.corrections), 0, {}};
  for (std::size_t frame = 0; frame < segment.length; ++frame)
    result.checksum = chained_checksum(result.checksum, frames[frame % count].checksum);
  if (sted) std::tie(result.errors.sted, result.sted) = std::move(*sted).finish();
  return result;
}

}  // namespace dynmesh
