// The encoder's half of the wavelet model: the forward transform and the bit allocation.
#pragma once

#include "analysis/model_fit.hpp"
#include "mesh/graph.hpp"
#include "models/wavelet/wavelet.hpp"

namespace dynmesh {

/// One group's forward transform. Both spans hold x, y and z of each sample or coefficient.
void lift(std::span<const Lift> lifts, std::span<const double> samples, std::span<double> coefficients);

/// With compensation, each frame's mean displacement is taken out before the transform. A group that is
/// not a key starts from the last frame of the one before, its anchor.
std::unique_ptr<ModelFit> fit_wavelet(const FitInput& input);

}  // namespace dynmesh
