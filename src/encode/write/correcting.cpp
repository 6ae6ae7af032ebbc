#include "encode/write/correcting.hpp"

#include <cmath>

#include "base/exact_math.hpp"
#include "metrics/points.hpp"

namespace dynmesh {
namespace {

/// The corners of a cell of a grid this many tolerances wide are just within a tolerance of its centre.
constexpr double cell_per_tolerance = 1.1547;

}  // namespace

Corrector::Corrector(const Segment& segment, const Target& target, const Rounding& rounding)
    : segment_(segment), max_error_(target.max_error), rounding_(rounding) {
  if (!max_error_ && !segment.regions.is_local()) return;
  near_enough_.resize(segment.points->count());
  for (std::uint32_t point = 0; point < near_enough_.size(); ++point) {
    const bool free = limit_of(point) == 0 || (!segment.pinned.empty() && segment.pinned[point]);
    near_enough_[point] = free ? HUGE_VAL : std::pow(tolerance(point, segment.extent.largest_coordinate), 2);
  }
  tied_frames_.resize(segment.ties.empty() ? 0 : near_enough_.size());
  for (const Tie& tie : segment.ties) tied_frames_[tie.point] = static_cast<std::uint16_t>(tie.frames);
}

double Corrector::limit_of(std::uint32_t point) const {
  return max_error_.value_or(default_largest_share * segment_.regions.spacings[point]);
}

/// How far a point may be off before rounding, if it is to be within its limit after it. `magnitude` is that
/// of its largest coordinate.
double Corrector::tolerance(std::uint32_t point, double magnitude) const {
  const double limit = limit_of(point);
  const double by_float = std::sqrt(3.0) * (magnitude + limit) / (1 << 24);
  const double by_decimals = rounding_.decimals ? std::sqrt(3.0) / 2 / power_of_ten(*rounding_.decimals) : 0;
  const bool floats_fit = rounding_.to_float || by_float < limit / 2;
  return std::max(limit - by_decimals - (floats_fit ? by_float : 0), limit / 16) * (1 - 1e-6);
}

Corrections Corrector::start() const {
  double widest = 0;
  for (const double squared : near_enough_)
    widest = std::isfinite(squared) ? std::max(widest, squared) : widest;
  Corrections corrections{static_cast<float>(std::sqrt(widest) * cell_per_tolerance), {}, {}};
  corrections.frames.resize(segment_.coded_frames);
  for (const double squared : near_enough_) {
    const int halvings = squared < widest ? std::ilogb(widest / squared) / 2 + 1 : 0;
    corrections.halvings.push_back(static_cast<std::uint8_t>(std::min<int>(halvings, most_grid_halvings)));
  }
  return corrections;
}

std::vector<Correction> Corrector::correct(const Corrections& grids, std::size_t frame,
                                           std::span<const double> original,
                                           std::span<const double> points) const {
  std::vector<Correction> corrections;
  for (std::uint32_t point = 0; point < near_enough_.size(); ++point) {
    const points::Point at = points::at(original, segment_.points->vertex_of[point]);
    const points::Point miss = points::minus(at, points::at(points, point));
    const double squared = points::squared_length(miss);
    if (squared <= near_enough_[point] || (!tied_frames_.empty() && frame < tied_frames_[point])) continue;
    // Points nearer the origin lose less to rounding.
    if (std::sqrt(squared) <= tolerance(point, std::max({std::abs(at[0]), std::abs(at[1]), std::abs(at[2])})))
      continue;
    Correction& correction = corrections.emplace_back(Correction{point, {}});
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double cells = miss[axis] / grids.grid_of(point);
      correction.by[axis] =
          static_cast<std::int32_t>(std::lround(cells > -2e9 ? std::min(cells, 2e9) : -2e9));
    }
  }
  return corrections;
}

}  // namespace dynmesh
