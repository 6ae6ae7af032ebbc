// One pass over a segment's frames, for their size and for how much each vertex moves.
#pragma once

#include <memory>

#include "encode/frame_store.hpp"
#include "encode/progress.hpp"

namespace dynmesh {

struct Extent {
  double squared_radius = 0;  ///< The denominator of KG: squared distances from each frame's centroid.
  double largest_coordinate = 0;

  void add(const Extent& other);
};

Extent extent_of(std::span<const double> positions);

/// How far each vertex has moved in the sequence so far.
struct Motion {
  std::vector<double> first_positions;
  /// Per vertex, the largest RMS distance from its mean position in any segment. It is 0 only for a vertex
  /// that has never left its first position.
  std::vector<float> amplitudes;
};

struct Survey {
  Extent extent;
  std::shared_ptr<const Motion> motion;
  bool still = false;  ///< All of the segment's frames are alike.
};

/// Surveys the store's first `frames`. `earlier` is the motion up to the segment before, or null.
Survey survey_frames(const FrameStore& store, std::size_t frames, const Motion* earlier, unsigned threads,
                     ProgressMeter& progress);

}  // namespace dynmesh
