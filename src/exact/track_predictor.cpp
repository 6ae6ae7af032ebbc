#include "exact/track_predictor.hpp"

namespace dynmesh {

Taps taps_of(const Stencil& stencil, const TrackPredictor& predictor) {
  Taps taps{stencil.rows, {}};
  if (predictor.kind == TrackPredictor::alone) return taps;
  if (predictor.kind == TrackPredictor::fitted) {
    for (std::size_t i = 0; i < stencil_size; ++i)
      taps.weights[i] = static_cast<float>(predictor.weights[i]) * TrackPredictor::weight_step;
    return taps;
  }
  for (std::size_t i = 0; i < stencil.near_count && stencil.parallelogram_count == 0; ++i)
    taps.weights[i] = 1 / static_cast<float>(stencil.near_count);
  for (std::size_t i = 0; i < 3 * std::size_t{stencil.parallelogram_count}; ++i) {
    taps.rows[i] = stencil.parallelograms[i / 3][i % 3];
    taps.weights[i] = (i % 3 == 2 ? -1.0F : 1.0F) / static_cast<float>(stencil.parallelogram_count);
  }
  taps.weights[0] = 1;
  return taps;
}

void sum_taps(const Taps& taps, const Tracks& tracks, std::span<float> out) {
  std::array<const float*, stencil_size> inputs{};
  for (std::size_t i = 0; i < stencil_size; ++i) inputs[i] = tracks[taps.rows[i]].data();
  const std::array<float, stencil_size> weights = taps.weights;
  float* __restrict const sums = out.data();
  for (std::size_t at = 0; at < out.size(); ++at) {
    const float first = inputs[0][at];
    float sum = 0;
    for (std::size_t i = 1; i < stencil_size; ++i) sum += weights[i] * (inputs[i][at] - first);
    sums[at] = sum + weights[0] * first;
  }
}

}  // namespace dynmesh
