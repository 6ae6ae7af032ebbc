// Inter-segment prediction: what the previous segment's decoded features explain of this one's trajectories.
#pragma once

#include "analysis/model_fit.hpp"

namespace dynmesh {

struct Regression {
  Matrix<double> trajectories;  ///< One column for each feature that is used, as if it had unit length.
  Matrix<double> rest;          ///< The autocorrelation of what they leave.
  /// The trajectories that best explain the block's fine detail instead. Along a direction that is coded
  /// anyway these are the better ones: the others would copy the past's noise into smooth features.
  Matrix<double> for_detail;
};

/// Uses as many leading columns of the input's reference features as seem to pay for their trajectories.
Regression regress_on_references(const FitInput& input);

}  // namespace dynmesh
