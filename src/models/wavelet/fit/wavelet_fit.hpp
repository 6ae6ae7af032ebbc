// The encoder's half of the wavelet model: the forward transform and the bit allocation.
#pragma once

#include "analysis/analysis.hpp"
#include "mesh/graph.hpp"
#include "models/wavelet/wavelet.hpp"

namespace dynmesh {

/// One group's forward transform. Both spans hold x, y and z of each sample or coefficient.
void lift(std::span<const Lift> lifts, std::span<const double> samples, std::span<double> coefficients);

/// With `compensation`, each frame's mean displacement is taken out before the transform. `anchored`
/// says that the group before supplies the anchor. `trajectories` must outlive the analysis.
std::unique_ptr<Analysis> analyse_wavelet(const Trajectories& trajectories, const Graph& graph, bool anchored,
                                          bool compensation);

}  // namespace dynmesh
