// Subspace tracking by orthogonal iteration, after Lalos, Vasilakis, Dimas and Moustakas, "Adaptive
// compression of animated meshes by exploiting orthogonal iterations" (2017).
#pragma once

#include <optional>

#include "analysis/model_fit.hpp"

namespace dynmesh {

struct TrackingSettings {
  std::optional<std::size_t> rank;  ///< Fixed (BAOI), or unset to follow the error (QAOI).
  unsigned power = 1;
  unsigned iterations = 2;  ///< 0 decomposes every block directly.
  bool may_grow = true;     ///< A fixed rank gives way where it would leave more than the error allowed.
};

/// The leading subspace of a block's autocorrelation. `budget` is the squared error that the block may
/// have in all.
Subspace track_subspace(const Matrix<double>& autocorrelation, const Subspace& previous,
                        const TrackingSettings& settings, double budget);

}  // namespace dynmesh
