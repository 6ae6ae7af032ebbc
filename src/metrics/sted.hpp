// Spatio-temporal edge difference: Váša and Skala, "A Perception Correlated Comparison Method for
// Dynamic Meshes", 2011. docs/metrics.md has the formulas.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "dynmesh/metrics.hpp"
#include "mesh/graph.hpp"
#include "metrics/edge_deviation.hpp"

namespace dynmesh {

/// Takes frames in order. Copying a meter that has seen none is cheap, and the graph may go out of scope.
class StedMeter {
 public:
  StedMeter(const Graph& graph, std::span<const double> first_original_frame, unsigned threads);

  /// Call it for every frame, the first included.
  void add(std::span<const double> original, std::span<const double> decoded);
  /// As if the sequence ended with the last frame added.
  Sted result() const;

 private:
  /// The paper's w: a step is judged against the speed over this many frames on either side.
  static constexpr std::size_t window = 5;

  void add_steps(std::span<const double> original, std::span<const double> decoded);
  double temporal_sum(std::size_t frame) const;

  EdgeDeviation deviation_;
  std::size_t vertices_;
  double squared_diameter_;
  unsigned threads_;
  std::size_t frames_ = 0;
  double spatial_ = 0;
  double temporal_ = 0;  ///< Over the frames whose window is complete.
  std::vector<double> last_original_;
  std::vector<double> last_decoded_;
  // Rings of recent frames, with a value per vertex: t and |t' - t|.
  std::array<std::vector<double>, 2 * window> steps_;
  std::array<std::vector<double>, window + 1> step_errors_;
};

}  // namespace dynmesh
