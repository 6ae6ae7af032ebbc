// The encoder's half of the pose-cluster model.
#pragma once

#include "analysis/analysis.hpp"

namespace dynmesh {

/// `budget` is the squared error that the trajectories may have in all, or 0 if that is not known. They
/// must outlive the analysis.
std::unique_ptr<Analysis> analyse_poses(Trajectories& trajectories, std::uint32_t clusters, bool lcps,
                                        double budget);

}  // namespace dynmesh
