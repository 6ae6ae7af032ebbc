// Evaluating and training the network on a batch.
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
  Lanes hidden[Network::hidden];
  /// After `evaluate` the outputs; for `train`, the direction in which each should move.
  Lanes outputs[Network::outputs];
};

HWY_INLINE void evaluate(const Network& network, bool use_hidden, Activations& at) {
  const float* const weights = network.weights.data();
  Lanes direct = splat(0);
  for (std::size_t i = 0; i < Network::inputs; ++i) direct += at.inputs[i] * weights[i];
  at.outputs[0] = direct;
  if (!use_hidden) return;
  constexpr std::size_t group = 4;  // Independent sums hide the adder's latency.
  Lanes outputs[Network::outputs];
  for (std::size_t o = 0; o < Network::outputs; ++o) outputs[o] = o == 0 ? direct : splat(0);
  for (std::size_t first = 0; first < Network::hidden; first += group) {
    const float* const rows = weights + Network::hidden_start + first * Network::inputs;
    Lanes sums[group];
    for (Lanes& sum : sums) sum = splat(0);
    for (std::size_t i = 0; i < Network::inputs; ++i) {
      for (std::size_t u = 0; u < group; ++u) sums[u] += at.inputs[i] * rows[u * Network::inputs + i];
    }
    for (std::size_t u = 0; u < group; ++u) {
      const Lanes active = at.hidden[first + u] = if_less(splat(0), sums[u], sums[u], splat(0));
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

/// One step of RMSProp on the gradient summed over `samples`.
HWY_NOINLINE void train(Network& network, bool use_hidden, const Activations* samples, std::size_t count) {
  constexpr unsigned averaged_updates = 64;
  float gradient[Network::size];
  // Unit -1 stands for the direct path, which has the shape of a hidden unit.
  for (int unit = -1; unit < (use_hidden ? static_cast<int>(Network::hidden) : 0); ++unit) {
    const float* const onward = network.weights.data() + Network::output_start + unit;
    Lanes in[Network::inputs];
    Lanes out[Network::outputs];
    for (Lanes& sum : in) sum = splat(0);
    for (Lanes& sum : out) sum = splat(0);
    for (const Activations* at = samples; at < samples + count; ++at) {
      Lanes pull = at->outputs[0];
      if (unit >= 0) {
        pull = splat(0);
        for (std::size_t o = 0; o < Network::outputs; ++o) {
          pull += at->outputs[o] * onward[o * Network::hidden];
          out[o] += at->outputs[o] * at->hidden[unit];
        }
        pull = if_less(splat(0), at->hidden[unit], pull, splat(0));
      }
      for (std::size_t i = 0; i < Network::inputs; ++i) in[i] += pull * at->inputs[i];
    }
    for (std::size_t i = 0; i < Network::inputs; ++i) {
      gradient[(unit + 1) * Network::inputs + i] = sum_of_lanes(in[i]);
    }
    for (std::size_t o = 0; unit >= 0 && o < Network::outputs; ++o) {
      gradient[Network::output_start + o * Network::hidden + unit] = sum_of_lanes(out[o]);
    }
  }
  network.updates += network.updates < averaged_updates;
  const float share = 1 / static_cast<float>(network.updates);
  const float rate = network.rate;
  for (std::size_t i = 0; i < (use_hidden ? Network::size : Network::inputs); ++i) {
    float& mean_square = network.mean_squares[i];
    mean_square += (gradient[i] * gradient[i] + 1 - mean_square) * share;
    network.weights[i] += rate * gradient[i] / std::sqrt(mean_square);
  }
}

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
