// Inter-segment prediction. The next segment is predicted from the principal components of this one's
// decoded features. Encoder and decoder must agree on them, so this has an eigensolver of its own. FROZEN.
#pragma once

#include "temporal/expansion.hpp"

namespace dynmesh {

/// The leading principal components of a patch's features, of which the first `known` were references.
Matrix<float> principal_features(const Expansion& expansion, const Matrix<float>& features,
                                 std::size_t known);

}  // namespace dynmesh
