// What encoder and decoder both do with one patch of a segment. FROZEN.
#pragma once

#include "models/models.hpp"
#include "spatial/batch_predictor.hpp"
#include "spatial/point_graph.hpp"
#include "spatial/surface.hpp"

namespace dynmesh {

/// What a patch of one segment hands to the same patch of the next: its reference features, and the state
/// of its adaptive coders. A key segment starts from a fresh one.
struct PatchReference {
  Matrix<float> features;
  double step = 1;  ///< The unit of `features`.
  BasisStatistics basis_statistics;
  std::optional<Statistics> loop_statistics;

  /// The first `count` columns of `features`, in steps of the next segment.
  Matrix<float> known(std::size_t vertices, std::size_t count, double next_step) const;
  Statistics& feature_statistics(const LoopSettings& settings);
};

struct DecodedPatch {
  Expansion expansion;
  Matrix<float> features;
  std::size_t known = 0;

  std::uint32_t checksum(std::uint32_t seed) const;
  /// Whether no coordinate can have a magnitude above `limit`.
  bool stays_within(double limit, double step) const;
  /// Stores the features from which the next segment is predicted.
  void hand_on(Method method, double step, PatchReference& reference) const;
};

/// A point cloud, or a patch of many small pieces, is coded in two runs of the closed loop: first the
/// features that place each point, along its own edges, then the rest among each point's nearest neighbours.
/// `run` takes a loop and a matrix, and replaces the matrix's other columns with decoded values.
template <class Run>
void code_by_nearness(const Surface& surface, const Loop& whole, Matrix<float>& features, Run run) {
  std::size_t known = whole.known;
  if (known < placing_features) {
    known = std::min(placing_features, features.columns());
    Matrix<float> placing = columns_of(features, 0, known);
    run(Loop{surface.hierarchy(whole.settings.width)->schedule, whole.settings, whole.known, whole.classes},
        placing);
    paste(features, 0, placing);
  }
  if (known == features.columns()) return;
  const Hierarchy hierarchy = build_hierarchy(nearest_neighbour_graph(features), whole.settings.width);
  run(Loop{hierarchy.schedule, whole.settings, known, whole.classes}, features);
}

}  // namespace dynmesh
