// What the decoded past explains of a block.
#pragma once

#include "analysis/trajectories.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

struct Regression {
  Matrix<double> trajectories;  ///< One column for each feature that is used, as if it had unit length.
  Matrix<double> rest;          ///< The autocorrelation of what they leave.
  /// The trajectories that best explain the block's fine detail instead. Along a direction that is coded
  /// anyway these are the better ones: the others would copy the past's noise into smooth features.
  Matrix<double> for_detail;
};

/// Uses as many leading columns of `past`, which are orthogonal, as seem to pay for their trajectories.
/// `budget` is the squared error that the block may have, or 0 if that is not known.
Regression regress_on_past(const Trajectories& trajectories, const Graph& graph, const Matrix<float>& past,
                           double budget);

}  // namespace dynmesh
