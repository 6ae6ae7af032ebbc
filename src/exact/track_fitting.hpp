// The encoder's choice of a track's predictor.
#pragma once

#include "exact/track_predictor.hpp"

namespace dynmesh {

/// The tracks up to and including that of `row` are set. `scratch` is as long as a track, and ends up with
/// the sum of the chosen taps.
TrackPredictor fit_track(const Stencil& stencil, const Tracks& tracks, std::uint32_t row, std::uint32_t width,
                         std::span<float> scratch);

}  // namespace dynmesh
