// Cuts a set of samples in two where their motion changes.
#pragma once

#include <array>

#include "encode/partition/motion_sample.hpp"

namespace dynmesh {

using Members = std::vector<std::uint32_t>;

/// 2-means on the trajectories. It gives two compact halves, neither empty.
std::array<Members, 2> bisect(const MotionSample& sample, Members members);

/// Distance alone cuts a limb in the middle. This moves the border to the joint: each sample goes to the half
/// whose residuals explain its own in the fewest bits. A half may come out empty.
std::array<Members, 2> settle_border(const MotionSample& sample, std::array<Members, 2> halves, double step);

}  // namespace dynmesh
