// The encoder's half of the pose-cluster model.
#pragma once

#include "analysis/model_fit.hpp"

namespace dynmesh {

std::unique_ptr<ModelFit> fit_poses(const FitInput& input);

std::size_t most_useful_pose_clusters(std::size_t frames);

}  // namespace dynmesh
