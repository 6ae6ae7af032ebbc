// Measures the frames of a chunk of changes as they are decoded, for its head.
#pragma once

#include <cmath>

#include "encode/segment.hpp"
#include "metrics/distances.hpp"
#include "metrics/run_meters.hpp"

namespace dynmesh::runs {

class ChangeMeter {
 public:
  explicit ChangeMeter(const EncodeSettings& settings)
      : settings_(settings),
        meters_(EvaluateOptions{settings.sted.has_value(), {}, settings.threads, {}, !settings.lossless}) {}

  /// `original` is in the order of `decoded`.
  void add(const Frame& decoded, std::span<const double> original, bool starts_run) {
    if (!settings_.lossless && (starts_run || head_.frames.frames == 0))
      meters_.begin_run(mesh_graph(*decoded.mesh), original, std::nullopt);
    if (!original.empty()) distances_ += measure_frame(original, decoded.positions, settings_.threads);
    meters_.add(original, decoded.positions);
    ++head_.frames.frames;
    head_.runs += starts_run;
    head_.vertex_frames += decoded.mesh->vertex_count;
  }

  ChangesHead finish() {
    Evaluation evaluation;
    meters_.finish(evaluation);
    Errors errors;
    errors.squared = distances_.squared_errors;
    errors.largest = std::sqrt(distances_.squared_worst);
    if (settings_.sted) errors.sted = evaluation.sted.value_or(Sted()).total;
    errors.worst_local = evaluation.worst_local.value_or(LocalError());
    const std::uint32_t frames = head_.frames.frames;
    head_.frames =
        describe(Method::framewise, frames, std::max(1.0, static_cast<double>(head_.vertex_frames)) / frames,
                 {distances_.squared_spread}, errors);
    return head_;
  }

 private:
  const EncodeSettings& settings_;
  RunMeters meters_;
  Distances distances_;
  ChangesHead head_;
};

}  // namespace dynmesh::runs
