// Evaluating and adapting the network on a batch.
#if defined(DYNMESH_SPATIAL_NETWORK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DYNMESH_SPATIAL_NETWORK_INL
#undef DYNMESH_SPATIAL_NETWORK_INL
#else
#define DYNMESH_SPATIAL_NETWORK_INL
#endif

#include <cmath>

#include "spatial/lanes-inl.hpp"
#include "spatial/network.hpp"

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

struct Activations {
  Lanes inputs[Network::inputs];
  Lanes opinions[Network::opinions];

  Lanes outputs[Network::outputs];
};

HWY_INLINE void evaluate(const Network& network, Activations& at) {
  const float* const weights = network.weights.data();
  Lanes even = splat(0);
  Lanes odd = splat(0);
  for (std::size_t i = 0; i < Network::inputs; i += 2) {
    even += at.inputs[i] * weights[i];
    odd += at.inputs[i + 1] * weights[i + 1];
  }
  const Lanes direct = even + odd;
  at.outputs[0] = direct;
  if (network.units == 0) return;
  constexpr std::size_t group = vectors == 1 ? 8 : 4;  // Independent sums hide the adder's latency.
  Lanes outputs[Network::outputs];
  for (std::size_t o = 0; o < Network::outputs; ++o) outputs[o] = o == 0 ? direct : splat(0);
  for (std::size_t first = 0; first < network.units; first += group) {
    const float* const rows = weights + Network::hidden_start + first * Network::inputs;
    Lanes sums[group];
    for (Lanes& sum : sums) sum = splat(0);
    DYNMESH_UNROLL
    for (std::size_t i = 0; i < Network::inputs; ++i) {
      DYNMESH_UNROLL
      for (std::size_t u = 0; u < group; ++u) sums[u] += at.inputs[i] * rows[u * Network::inputs + i];
    }
    DYNMESH_UNROLL
    for (std::size_t u = 0; u < group; ++u) {
      const Lanes active = at_least(sums[u], 0);
      for (std::size_t o = 0; o < Network::outputs; ++o) {
        outputs[o] += active * weights[Network::output_start + o * Network::hidden + first + u];
      }
    }
  }
  for (std::size_t o = 0; o < Network::outputs; ++o) at.outputs[o] = outputs[o];
}

/// The one place where lanes meet: a fixed tree, which no vector width changes.
HWY_INLINE float sum_of_lanes(const Lanes& lanes) {
  float values[batch_size];
  store(lanes, values);
  for (std::size_t i = 0; i < 8; ++i) values[i] += values[i + 8];
  for (std::size_t i = 0; i < 4; ++i) values[i] += values[i + 4];
  return (values[0] + values[2]) + (values[1] + values[3]);
}

/// One step of RMSProp on the direct weights. It clears `gradient`, which has a sum for each of them.
HWY_NOINLINE void adapt(Network& network, Lanes* gradient) {
  constexpr unsigned most_updates = 10000;  // The rate cools until then.
  network.updates += network.updates < most_updates;
  const auto updates = static_cast<float>(network.updates);
  const float share = HWY_MAX(1 / updates, 1.0F / 32);
  const float rate = 0.003F / std::sqrt(1 + updates / 100);
  for (std::size_t i = 0; i < Network::inputs; ++i) {
    const float slope = sum_of_lanes(gradient[i]);
    gradient[i] = splat(0);
    float& mean_square = network.mean_squares[i];
    mean_square += (slope * slope + 10 - mean_square) * share;
    network.weights[i] += rate * slope / std::sqrt(mean_square);
  }
}

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
