// Trajectory-space PCA, over a whole segment or block by block.
#pragma once

#include "analysis/analysis.hpp"
#include "mesh/graph.hpp"
#include "models/stream/fit/tracking.hpp"

namespace dynmesh {

// `budget` is the squared error that the trajectories may have in all, or 0 if that is not known. They
// must outlive the analysis.

std::unique_ptr<Analysis> analyse_pca(Trajectories& trajectories, double budget);

/// Subtracts the regression on `past` first, whatever its scale, and moves `subspace` on to this block.
std::unique_ptr<Analysis> analyse_stream(const Trajectories& trajectories, const Graph& graph,
                                         const Matrix<float>& past, const TrackingSettings& settings,
                                         double budget, Subspace& subspace);

}  // namespace dynmesh
