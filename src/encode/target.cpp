#include "encode/target.hpp"

#include <cmath>

#include "encode/segment.hpp"

namespace dynmesh {
namespace {

/// With no target, the KG error in percent, and the most RMS error as a share of the median edge length.
constexpr double default_kg = 0.05;
constexpr double default_edge_share = 0.02;
/// Covers the order of summation in whatever measures the result.
constexpr double target_margin = 1 - 1e-5;
/// STED's windows reach across segment boundaries, where a segment cannot measure them.
constexpr double segmented_sted_margin = 0.995;
/// With only a maximum error, the search starts where the RMS error is this share of it. A larger share
/// saves bits in the model and spends more on corrections.
constexpr double rms_share_of_maximum = 0.3;
/// The squared error that smooth noise may have, over that of a relative edge error of the STED's size.
constexpr double smooth_error_per_sted = 6;
/// STED hardly sees a part that drifts as a whole, so the RMS error has a bound too: this many typical edges
/// times the STED. Models that deform reach about half of it, and a lower bound would cost them bits.
constexpr double most_drift = 25;

constexpr std::array<MetricTraits, 4> metric_traits{{
    {.limits_size = false, .is_strict = true, .compares_edges = false, .slope = {}, .far_exponent = -1.1},
    {.limits_size = false, .is_strict = true, .compares_edges = true, .slope = 0.6, .far_exponent = -1.4},
    {.limits_size = false, .is_strict = false, .compares_edges = false, .slope = {}, .far_exponent = -1.1},
    {.limits_size = true, .is_strict = true, .compares_edges = false, .slope = -0.4, .far_exponent = 1.7},
}};

double squared_error_at_kg(const Segment& segment, double kg) {
  return std::pow(kg / 100 * target_margin, 2) * segment.squared_radius;
}

double default_squared_error(const Segment& segment) {
  const double by_kg = squared_error_at_kg(segment, default_kg);
  const double edge = median_edge_length(*segment.points, segment.all_frames);
  const double by_edges = std::pow(default_edge_share * target_margin * edge, 2) * segment.samples();
  return by_edges > 0 ? std::min(by_kg, by_edges) : by_kg;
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

Target choose_target(const Segment& segment, std::optional<double> bytes) {
  const EncodeSettings& settings = segment.settings;
  const auto target = [&](Metric metric, double limit) {
    return Target{metric, limit, settings.max_error, 0, segment.samples(), segment.edges.length};
  };
  if (settings.lossless) return target(Metric::squared_error, 0);
  if (bytes) return target(Metric::bytes, *bytes);
  if (settings.kg) return target(Metric::squared_error, squared_error_at_kg(segment, *settings.kg));
  if (settings.sted) {
    const bool whole = segment.scope == Scope::whole_sequence;
    return target(Metric::sted, *settings.sted * (whole ? target_margin : segmented_sted_margin));
  }
  if (settings.max_error) return target(Metric::max_error, *settings.max_error);
  return target(Metric::squared_error, default_squared_error(segment));
}

}  // namespace dynmesh
