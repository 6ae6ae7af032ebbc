#pragma once

#include "base/matrix.hpp"
#include "spatial/schedule.hpp"

namespace dynmesh {

/// Least-squares weights of each slot's ring, in the form that `code_weights` takes.
std::vector<std::int32_t> fit_weights(const Schedule& schedule, const Matrix<float>& features);

}  // namespace dynmesh
