#include "encode/target.hpp"

#include <cmath>

#include "encode/segment.hpp"

namespace dynmesh {
namespace {

/// Covers the order of summation in whatever measures the result.
constexpr double target_margin = 1 - 1e-5;
/// A range that is encoded by itself cannot see the step into the next range, and leaves this much for it.
constexpr double excerpt_sted_margin = 0.995;
/// By default a part may have this many times its own tolerance, where others in its region have less. A
/// smaller factor lets one odd part tighten them all.
constexpr double most_part_excess = 1.4;
/// With only a maximum error, the search starts where the RMS error is this share of it. A larger share
/// saves bits in the model and spends more on corrections.
constexpr double rms_share_of_maximum = 0.3;
/// The squared error that smooth noise may have, over that of a relative edge error of the STED's size.
constexpr double smooth_error_per_sted = 6;
/// STED hardly sees a part that drifts as a whole, so the RMS error has a bound too: this many typical edges
/// times the STED. Models that deform reach about half of it, and a lower bound would cost them bits.
constexpr double most_drift = 25;

/// In the order of `Metric`: squared error, STED, maximum error and bytes.
constexpr std::array<MetricTraits, 4> metric_traits{{
    {.limits_size = false, .is_strict = true, .slope = {}, .far_exponent = -1.1},
    {.limits_size = false, .is_strict = true, .slope = 0.6, .far_exponent = -1.4},
    {.limits_size = false, .is_strict = false, .slope = {}, .far_exponent = -1.1},
    {.limits_size = true, .is_strict = true, .slope = -0.4, .far_exponent = 1.7},
}};

double squared_error_at_kg(const Segment& segment, double kg) {
  return std::pow(kg / 100 * target_margin, 2) * segment.extent.squared_radius;
}

/// By default, the weighted squared error that one frame may have in all regions together.
double allowed_in_frame(const Regions& regions) {
  double sum = 0;
  for (const Region& region : regions.list) sum += region.allowed;
  return sum;
}

bool is_stated(const EncodeSettings& settings) {
  return settings.kg || settings.sted || settings.max_error || settings.bpfv || settings.lossless;
}

}  // namespace

const MetricTraits& Target::traits() const { return metric_traits.at(static_cast<std::size_t>(metric)); }

double Target::squared_error() const {
  switch (metric) {
    case Metric::squared_error:
      return limit;
    case Metric::sted:
      return std::pow(limit * edge_length, 2) * samples * smooth_error_per_sted;
    case Metric::max_error:
      return std::pow(rms_share_of_maximum * limit, 2) * samples;
    case Metric::bytes:
      break;
  }
  return 0;
}

double Target::coordinate_error(double by_step) const {
  constexpr double finest_share = 0.25;  // Of the step's error on short edges, and of a maximum error.
  const double usual = metric == Metric::squared_error ? std::sqrt(limit / (3 * samples))
                       : metric == Metric::sted        ? by_step * finest_share
                                                       : by_step;
  return std::min(usual, max_error.value_or(HUGE_VAL) * finest_share);
}

double Target::error(const Errors& errors) const {
  if (metric != Metric::sted) return std::sqrt(errors.binding_squared);
  const double rms = std::sqrt(errors.binding_squared / samples);
  return std::max(errors.sted.value_or(0), edge_length > 0 ? rms / (most_drift * edge_length) : 0);
}

double Target::usage(const Errors& errors, double bytes) const {
  if (metric == Metric::bytes) return bytes / limit;
  if (metric == Metric::sted) return error(errors) / limit;
  return std::sqrt(errors.binding_squared / squared_error());
}

bool Target::is_met(const Errors& errors, double bytes) const {
  return std::isfinite(errors.squared) && (!traits().is_strict || usage(errors, bytes) <= 1) &&
         errors.largest <= max_error.value_or(HUGE_VAL);
}

Target Target::as_sum_over_patches() const {
  if (metric == Metric::bytes) return *this;
  return {Metric::squared_error, squared_error(), std::nullopt, leeway, samples};
}

Target Target::share(double of_limit, double of_samples) const {
  DYNMESH_ASSERT(metric == Metric::squared_error || metric == Metric::bytes);
  Target part = *this;
  part.limit *= of_limit;
  part.samples *= of_samples;
  return part;
}

bool follows_local_scale(const EncodeSettings& settings) { return !is_stated(settings) && !settings.rank; }
bool rank_sets_quality(const EncodeSettings& settings) { return !is_stated(settings) && settings.rank; }

Target choose_target(const Segment& segment, std::optional<double> bytes) {
  const EncodeSettings& settings = segment.settings;
  const auto target = [&](Metric metric, double limit) {
    return Target{metric, limit, settings.max_error, 0, segment.samples(), segment.edges.length};
  };
  if (bytes) return target(Metric::bytes, *bytes);
  if (settings.sted)
    return target(Metric::sted, *settings.sted * (segment.scope == Scope::other_files ? excerpt_sted_margin
                                                                                      : target_margin));
  if (settings.max_error && !settings.kg) return target(Metric::max_error, *settings.max_error);
  if (!segment.regions.is_local() || segment.extent.squared_radius == 0)
    return target(Metric::squared_error, squared_error_at_kg(segment, settings.kg.value_or(default_kg)));
  return target(Metric::squared_error,
                allowed_in_frame(segment.regions) * segment.length * target_margin * target_margin);
}

Target region_target(const Segment& segment, const Target& target, std::size_t region) {
  const Regions& regions = segment.regions;
  if (regions.list.size() == 1) return target;
  return target.share(regions.list[region].allowed / allowed_in_frame(regions),
                      regions.list[region].vertices / segment.mesh.vertex_count);
}

double region_usage(const Segment& segment, const Target& target, std::size_t region, const Errors& errors,
                    double bytes) {
  const Regions& regions = segment.regions;
  if (!regions.is_local()) return target.usage(errors, bytes);
  double sum = 0;
  double worst_part = 0;
  for (std::size_t index = 0; index < regions.areas.size(); ++index) {
    const Area& area = regions.areas[index];
    if (area.region != region) continue;
    sum += errors.areas[index];
    if (area.whole_part)
      worst_part = std::max(worst_part, errors.areas[index] / (area.allowed * segment.length));
  }
  // What a conversion adds is known only for the whole segment, and matters only for its KG error.
  const double kg = std::sqrt(errors.converted / squared_error_at_kg(segment, default_kg));
  return std::max({std::sqrt(sum / region_target(segment, target, region).limit),
                   std::sqrt(worst_part) / most_part_excess,
                   kg > 1 && !works_in_blocks(segment.settings.method) ? kg : 0});
}

bool bounds_hold(const Segment& segment, const Target& target, const Errors& errors) {
  return std::isfinite(errors.squared) && errors.largest <= target.max_error.value_or(HUGE_VAL) &&
         (!segment.regions.is_local() || errors.worst_local.share <= default_largest_share);
}

}  // namespace dynmesh
