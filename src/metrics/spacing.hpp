// A vertex's own scale: how far it is from its neighbours. An error matters in proportion to that.
#pragma once

#include <span>
#include <vector>

#include "mesh/graph.hpp"

namespace dynmesh {

/// Up to `most` frames that are spread evenly over `frames`.
std::vector<std::size_t> sampled_frames(std::size_t frames, std::size_t most);

/// Spacing is measured in this many frames. More give steadier lengths where a mesh stretches, and take
/// longer.
inline constexpr std::size_t spacing_frames = 6;

/// Averages each vertex's spacing over the frames that it is shown.
class SpacingMeter {
 public:
  /// `graph` must outlive it.
  explicit SpacingMeter(const Graph& graph);

  void add(std::span<const double> positions, unsigned threads);

  /// Per vertex, the mean length of its edges. For a vertex with no edges it is the least, over the frames,
  /// of the typical distance to its nearest others of that kind. It is 0 where there is no such length.
  std::vector<float> spacings() const;
  /// Pairs of vertices with no edges that were close, for their spacing, in the last frame that had any.
  const std::vector<Edge>& close_pairs() const { return close_pairs_; }

 private:
  void add_loose(std::span<const double> positions);

  const Graph& graph_;
  std::vector<std::uint32_t> loose_;  ///< The vertices with no edges.
  std::vector<double> values_;        ///< A sum over the frames, or for a loose vertex the least so far.
  std::vector<Edge> close_pairs_;
  std::size_t frames_ = 0;
};

}  // namespace dynmesh
