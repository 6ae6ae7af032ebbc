// The Viterbi search for trellis-coded quantisation. Each choice changes the row's later predictions, so
// every survivor carries its own copy of the predictor.
#pragma once

#include "spatial/closed_loop.hpp"

namespace dynmesh {

/// The residual that would hit `wanted`, within what an index can hold.
inline float steps_between(const Forecast& forecast, std::size_t lane, float wanted) {
  constexpr float most = 1e13F;
  const float steps = (wanted - forecast.value[lane]) / forecast.step[lane];
  return steps > -most ? std::min(steps, most) : -most;
}

/// Per component from `known` on, the indices with the least error plus priced bits. It starts from the
/// predictor's path 0 and uses all its others.
std::vector<LaneIndices> search_trellis(BatchPredictor& predictor, const Statistics& statistics,
                                        std::span<const LaneValues> wanted, std::size_t known,
                                        std::size_t rows, float bit_price);

}  // namespace dynmesh
