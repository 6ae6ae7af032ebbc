// Splits a sample of points in two, again and again, where their trajectories differ most, and keeps the
// splits that are estimated to save bits.
#pragma once

#include "encode/partition/patch_cost.hpp"

namespace dynmesh {

struct PatchBounds {
  std::size_t most_points = 0;  ///< Memory holds no larger patch, so a larger one is split whatever it costs.
  std::size_t most_patches = 0;      ///< This comes before `most_points`.
  std::optional<std::size_t> count;  ///< If set, cost plays no part.
  bool settles_borders = true;
};

/// The samples of each patch.
std::vector<std::vector<std::uint32_t>> split_by_motion(const MotionSample& sample, const PatchCost& cost,
                                                        const PatchBounds& bounds, unsigned threads);

}  // namespace dynmesh
