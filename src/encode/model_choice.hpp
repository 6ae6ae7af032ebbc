// Fits the temporal models that the settings allow, and codes a segment with the best of them.
#pragma once

#include "analysis/tracking.hpp"
#include "encode/trial.hpp"

namespace dynmesh {

/// Nothing if no lossy coding meets an error goal. `subspaces`, one per patch, move on to this block.
std::optional<Outcome> encode_lossy(Source& source, const EncodeSettings& settings,
                                    std::vector<Subspace>& subspaces);

}  // namespace dynmesh
