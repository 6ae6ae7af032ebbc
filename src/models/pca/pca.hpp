// Trajectory-space PCA (Váša and Skala, "Coddyac", 2007) as the decoder sees it. The `stream` method is
// the same with known features in front. FROZEN.
#pragma once

#include "temporal/expansion.hpp"
#include "temporal/series.hpp"

namespace dynmesh {

/// The first columns of `decoded` are the regression on each known feature, scaled by that feature's
/// length. The rest are principal trajectories; only their span counts, so they are made orthonormal.
Matrix<double> trajectory_basis(const Matrix<double>& decoded, const Matrix<float>& known);

Matrix<double> decode_pca_basis(RangeDecoder& coder, SeriesCoder& series, const ModelShape& shape,
                                BasisStatistics& statistics);

}  // namespace dynmesh
