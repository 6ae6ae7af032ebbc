// The decoded past, boiled down for the next block. Both sides compute it, so it uses no eigensolver
// but its own.
#pragma once

#include "base/matrix.hpp"

namespace dynmesh {

/// The leading principal components of a block's features, of which the first `known` were carried in.
Matrix<float> leading_features(const Matrix<float>& features, std::size_t known);

}  // namespace dynmesh
