// The encoder's half of the stream model: PCA block by block, with a subspace that is tracked. It decodes
// as PCA does.
#pragma once

#include "analysis/model_fit.hpp"

namespace dynmesh {

std::unique_ptr<ModelFit> fit_stream(const FitInput& input);

}  // namespace dynmesh
