// Distance between trajectories only suggests where motion changes. This moves the borders to where it does:
// each sample goes to the neighbouring patch whose own residuals are most like its residual.
#pragma once

#include "encode/partition/motion_sample.hpp"

namespace dynmesh {

/// Per sample, its patch. Patches are numbered from 0, and none is empty.
std::vector<std::uint8_t> settle_borders(const MotionSample& sample,
                                         const std::vector<std::vector<std::uint32_t>>& patches, double step,
                                         unsigned threads);

}  // namespace dynmesh
