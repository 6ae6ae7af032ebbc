// What a segment must achieve. Everything that differs between the kinds of target is in target.cpp.
#pragma once

#include <cstdint>
#include <optional>

namespace dynmesh {

struct Segment;

/// What was measured on a segment's decoded positions.
struct Errors {
  double squared = 0;  ///< Summed over vertices and frames.
  /// The squared error that must meet the target. It also allows for a writer that converts between floats
  /// and text, and for the model's error under pins, which would otherwise be free to grow.
  double binding_squared = 0;
  double largest = 0;
  std::optional<double> sted;
};

/// The quantity that the search brings to its limit.
enum class Metric : std::uint8_t { squared_error, sted, max_error, bytes };

/// How the search should treat a metric.
struct MetricTraits {
  bool limits_size;     ///< The best trial is the one with the least error, instead of the smallest.
  bool is_strict;       ///< A trial above the limit fails. If not, the limit only says where to start.
  bool compares_edges;  ///< The error should be smooth, and small where the edges are short.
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
};

/// The target that the settings give `segment`. Under a size limit, `bytes` is the segment's share.
Target choose_target(const Segment& segment, std::optional<double> bytes);

}  // namespace dynmesh
