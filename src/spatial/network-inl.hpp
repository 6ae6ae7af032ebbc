// Evaluating and training the network on a batch.
#if defined(DYNMESH_SPATIAL_NETWORK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DYNMESH_SPATIAL_NETWORK_INL
#undef DYNMESH_SPATIAL_NETWORK_INL
#else
#define DYNMESH_SPATIAL_NETWORK_INL
#endif

#include <cmath>

#include "base/knob.hpp"
#include "spatial/lanes-inl.hpp"
#include "spatial/network.hpp"

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

struct Activations {
  Lanes inputs[Network::inputs];
  Lanes opinions[Network::opinions];  ///< In steps.
  Lanes hidden[Network::hidden];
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

class Learner {
 public:
  /// `pulls` are the directions in which the outputs should move.
  HWY_INLINE void add(const Activations& at, const Lanes* pulls, bool use_hidden) {
    for (std::size_t i = 0; i < Network::inputs; ++i) gradient_[i] += pulls[0] * at.inputs[i];
    for (std::size_t o = 0; use_hidden && o < Network::outputs; ++o) {
      const Lanes pull = pulls[o];
      Lanes* const row = gradient_ + Network::output_start + o * Network::hidden;
      for (std::size_t unit = 0; unit < Network::hidden; ++unit) row[unit] += pull * at.hidden[unit];
    }
  }

  /// One step of RMSProp on what has been added since the last.
  HWY_NOINLINE void apply(Network& network, bool use_hidden) {
    network.updates += network.updates < 1000000;
    const auto updates = static_cast<float>(network.updates);
    const float share = HWY_MAX(1 / updates, 1.0F / 32);
    const float cooling = 1 / std::sqrt(1 + updates / float(KNOB("COOL", 100)));
    const float scale_rate = KNOB("RATE", 0.003) * cooling;
    const float opinion_rate = KNOB("ORATE", 0) * cooling;
    for (std::size_t i = 0; i < (use_hidden ? Network::hidden_start : Network::inputs); ++i) {
      const float slope = sum_of_lanes(gradient_[i]);
      gradient_[i] = splat(0);
      float& mean_square = network.mean_squares[i];
      mean_square += (slope * slope + float(KNOB("EPS", 10)) - mean_square) * share;
      const float rate = i < Network::output_start + Network::hidden ? scale_rate : opinion_rate;
      network.weights[i] += rate * slope / std::sqrt(mean_square);
    }
  }

 private:
  Lanes gradient_[Network::hidden_start] = {};
};

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
