// A coarse row's value predicts many finer rows, and those with small residuals inherit its error. So
// the best value for it is not its own: it leans towards what suits the rows after it.
#pragma once

#include "quantise/row_encoder.hpp"

namespace dynmesh {

/// What to add to `originals` to get such targets. `decoded` and the detailed `trace` come from a pass
/// at about the same step.
Matrix<float> target_shifts(const Loop& loop, const Matrix<float>& originals, const Matrix<float>& decoded,
                            const Trace& trace, unsigned threads);

}  // namespace dynmesh
