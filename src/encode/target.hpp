// What a segment must achieve. target.cpp has the rules by which the search judges each kind of target.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "dynmesh/metrics.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh {

struct Segment;

/// Under pins the model's squared error may be this many times the target. It has to be bounded, since the
/// pins are coded against it.
inline constexpr double pin_allowance = 2;

/// The errors of a segment or of some of its patches. Sums are over vertices and frames.
struct Errors {
  double squared = 0;
  /// The squared error that must meet the target. It also allows for a writer that converts between floats
  /// and text, and for the model's error under pins.
  double binding_squared = 0;
  // The rest is known only where whole frames were measured.
  double converted = 0;  ///< The larger of `squared` and the same after such a conversion.
  double largest = 0;
  std::optional<double> sted;
  LocalError worst_local;
  std::vector<double> areas;  ///< Per area, the weighted squared error.
};

/// The quantity that the search brings to its limit.
enum class Metric : std::uint8_t { squared_error, sted, max_error, bytes };

/// How the search should treat a metric.
struct MetricTraits {
  bool limits_size;  ///< The best trial is the one with the least error, instead of the smallest.
  bool is_strict;    ///< A trial above the limit fails. If not, the limit only says where to start.
  /// d log(usage) / d log(step) at a fixed rank. If unset, it follows from the spectrum.
  std::optional<double> slope;
  /// The power of the usage by which a step that is far off is multiplied, where the rank follows the step.
  double far_exponent;
};

struct Target {
  Metric metric = Metric::squared_error;
  double limit = 0;                 ///< In the metric's unit. An error limit of 0 asks for lossless coding.
  std::optional<double> max_error;  ///< A distance that corrections enforce, under any error metric.
  double leeway = 0;       ///< The share by which it may land short, because later segments use the rest.
  double samples = 0;      ///< Vertices times frames.
  double edge_length = 0;  ///< For STED, the length of a typical edge.

  const MetricTraits& traits() const;
  /// About the squared error that meets it, or 0 under a size limit, which does not tell.
  double squared_error() const;
  /// About how far one coordinate will be off, given what the step alone suggests.
  double coordinate_error(double by_step) const;
  /// The error that trials are compared by.
  double error(const Errors& errors) const;
  /// What was measured over what is allowed. It is at most 1 where the limit holds.
  double usage(const Errors& errors, double bytes) const;
  bool is_met(const Errors& errors, double bytes) const;

  /// Whether each patch's error can be found by itself, with no pass over whole frames.
  bool is_sum_over_patches() const { return metric == Metric::squared_error && !max_error; }
  /// The nearest target that adds up over patches, for a search on a sample of them.
  Target as_sum_over_patches() const;
  /// Of a target that adds up: these shares of its limit and of its samples.
  Target share(double of_limit, double of_samples) const;
  Target share(double of_both) const { return share(of_both, of_both); }
};

/// Whether no target was given, so that each region gets the precision that its own scale needs.
bool follows_local_scale(const EncodeSettings& settings);
/// Whether a rank was given instead of a target.
bool rank_sets_quality(const EncodeSettings& settings);

/// The target that the settings give `segment`. Under a size limit, `bytes` is the segment's share.
Target choose_target(const Segment& segment, std::optional<double> bytes);

/// A region's part of the segment's target, and how much of that part the written segment uses.
Target region_target(const Segment& segment, const Target& target, std::size_t region);
double region_usage(const Segment& segment, const Target& target, std::size_t region, const Errors& errors,
                    double bytes);

/// Whether the largest errors are within their bounds.
bool bounds_hold(const Segment& segment, const Target& target, const Errors& errors);

}  // namespace dynmesh
