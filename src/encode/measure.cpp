#include "encode/measure.hpp"

#include <cmath>

#include "base/parallel.hpp"

namespace dynmesh {
namespace {

/// A conversion that would add more than this to the squared error is beyond saving, as when a model far
/// from the origin is written as floats. The writer warns of it.
constexpr double most_conversion_growth = 1.25;
/// The model's squared error under pins may be this many times the target.
constexpr double pin_allowance = 2;

struct FrameErrors {
  double squared = 0;
  double converted = 0;
  double unpinned = 0;
  double largest_squared = 0;
};

double squared_distance(const double* a, const double* b) {
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]);
}

/// The sum and the largest of the squared distances.
std::pair<double, double> compare(std::span<const double> original, std::span<const double> decoded) {
  double sum = 0;
  double largest = 0;
  for (std::size_t i = 0; i < original.size(); i += 3) {
    const double squared = squared_distance(&original[i], &decoded[i]);
    sum += squared;
    largest = std::max(largest, squared);
  }
  return {sum, largest};
}

/// How far a point may be off before rounding, if it is to be within the maximum error after it.
/// `magnitude` is that of its largest coordinate.
double tolerance(double limit, const Rounding& rounding, double magnitude) {
  const double by_float = std::sqrt(3.0) * (magnitude + limit) / (1 << 24);
  const double by_decimals = rounding.decimals ? std::sqrt(3.0) / 2 / power_of_ten(*rounding.decimals) : 0;
  const bool floats_fit = rounding.to_float || by_float < limit / 2;
  return std::max(limit - by_decimals - (floats_fit ? by_float : 0), limit / 16) * (1 - 1e-6);
}

class FrameMeasurer {
 public:
  FrameMeasurer(const Segment& segment, const Target& target, const Reconstruction& reconstruction,
                Finishing& finishing)
      : segment_(segment),
        points_(*segment.points),
        target_(target),
        reconstruction_(reconstruction),
        finishing_(finishing),
        positions_(segment.frames[0].positions.size()) {}

  FrameErrors measure(std::size_t frame, unsigned threads, StedMeter* sted) {
    const std::vector<double>& original = segment_.frames[frame].positions;
    FrameErrors errors;
    reconstruction_.model_points(frame, tile_, threads, std::span(positions_).first(3 * points_.count()));
    for (const Pin& pin : finishing_.pins.list)
      errors.unpinned +=
          squared_distance(original_of(frame, pin.point), &positions_[3 * std::size_t{pin.point}]);
    if (target_.max_error) finishing_.corrections.frames[frame] = corrections_for(frame, *target_.max_error);
    finishing_.apply(points_, frame, positions_);
    std::tie(errors.squared, errors.largest_squared) = compare(original, positions_);
    if (sted != nullptr) sted->add(original, positions_);
    finishing_.rounding.converted().apply(positions_);
    errors.converted = compare(original, positions_).first;
    return errors;
  }

 private:
  const double* original_of(std::size_t frame, std::size_t point) const {
    return &segment_.frames[frame].positions[3 * std::size_t{points_.vertex_of[point]}];
  }

  std::vector<Correction> corrections_for(std::size_t frame, double limit) const {
    std::vector<Correction> corrections;
    const double allowed = std::pow(tolerance(limit, finishing_.rounding, segment_.largest_coordinate), 2);
    for (std::uint32_t point = 0; point < points_.count(); ++point) {
      const double* const decoded = &positions_[3 * std::size_t{point}];
      const double* const at = original_of(frame, point);
      const double squared = squared_distance(at, decoded);
      if (squared <= allowed || (!segment_.pinned.empty() && segment_.pinned[point])) continue;
      // Points nearer the origin lose less to rounding.
      const double magnitude = std::max({std::abs(at[0]), std::abs(at[1]), std::abs(at[2])});
      if (std::sqrt(squared) <= tolerance(limit, finishing_.rounding, magnitude)) continue;
      Correction& correction = corrections.emplace_back(Correction{point, {}});
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const double cells = (at[axis] - decoded[axis]) / finishing_.corrections.grid;
        correction.by[axis] = static_cast<std::int32_t>(std::lround(std::clamp(cells, -2e9, 2e9)));
      }
    }
    return corrections;
  }

  const Segment& segment_;
  const Points& points_;
  const Target& target_;
  const Reconstruction& reconstruction_;
  Finishing& finishing_;
  Reconstruction::Tile tile_;
  std::vector<double> positions_;
};

}  // namespace

Measurement measure(const Segment& segment, const Target& target, const Reconstruction& reconstruction,
                    Finishing finishing) {
  const std::size_t count = segment.frames.size();
  Measurement result;
  if (target.max_error) {
    // The corners of a cell of this grid are just within the tolerance of its centre.
    finishing.corrections.grid = static_cast<float>(
        tolerance(*target.max_error, finishing.rounding, segment.largest_coordinate) * 1.1547);
    finishing.corrections.frames.resize(count);
  }
  std::vector<FrameErrors> frames(count);
  std::optional<StedMeter> sted = segment.sted;
  // STED needs the frames in order, so there the threads share each frame instead.
  const std::size_t tiles = (count + Reconstruction::tile_frames - 1) / Reconstruction::tile_frames;
  const std::size_t workers =
      sted ? 1 : std::min<std::size_t>({thread_count(segment.settings.threads), tiles, count / 16 + 1});
  parallel_for(workers, segment.settings.threads, [&](std::size_t worker) {
    FrameMeasurer measurer(segment, target, reconstruction, finishing);
    for (std::size_t frame = 0; frame < count; ++frame) {
      if (frame / Reconstruction::tile_frames % workers != worker) continue;
      frames[frame] =
          measurer.measure(frame, workers == 1 ? segment.settings.threads : 1, sted ? &*sted : nullptr);
    }
  });

  FrameErrors total;
  const double repeats = static_cast<double>(segment.length()) / static_cast<double>(count);
  for (const FrameErrors& frame : frames) {
    total.squared += frame.squared * repeats;
    total.converted += frame.converted * repeats;
    total.unpinned += frame.unpinned * repeats;
    total.largest_squared = std::max(total.largest_squared, frame.largest_squared);
  }
  const bool convertible = total.converted < most_conversion_growth * total.squared;
  result.errors.squared = total.squared;
  result.errors.binding_squared =
      std::max({total.squared, convertible ? total.converted : 0, total.unpinned / pin_allowance});
  result.errors.largest = std::sqrt(total.largest_squared);
  if (sted) result.errors.sted = sted->result().total;
  result.corrections = std::move(finishing.corrections);
  const auto& lists = result.corrections.frames;
  if (std::all_of(lists.begin(), lists.end(), [](const auto& list) { return list.empty(); }))
    result.corrections.frames.clear();
  return result;
}

}  // namespace dynmesh
