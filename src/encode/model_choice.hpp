// Fits the temporal models that the settings allow, and codes a segment with the best of them.
#pragma once

#include "encode/trial.hpp"
#include "models/stream/fit/tracking.hpp"

namespace dynmesh {

/// Nothing if no lossy coding meets an error goal. `subspaces`, one per patch, move on to this block.
/// `split` divides the source into that many patches; it is called last with the best of `cluster_counts`.
std::optional<Outcome> encode_lossy(Source& source, const EncodeSettings& settings,
                                    std::vector<Subspace>& subspaces,
                                    std::span<const std::uint32_t> cluster_counts,
                                    const std::function<void(std::uint32_t)>& split);

}  // namespace dynmesh
