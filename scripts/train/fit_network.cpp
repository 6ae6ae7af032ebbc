#include "fit_network.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "base/exact_math.hpp"

namespace dynmesh {
namespace {

constexpr std::size_t minibatch = 128;

constexpr float first_rate = 0.004F;
constexpr std::size_t level_input = 18;

using Weights = std::array<float, Network::size>;

float dot(const float* a, const float* b, std::size_t count) {
  float sum = 0;
  for (std::size_t i = 0; i < count; ++i) sum += a[i] * b[i];
  return sum;
}

/// The directions in which the outputs should move.
std::array<float, Network::outputs> pulls(const Example& example,
                                          const std::array<float, Network::outputs>& outputs) {
  const float scale = rough_exp2(std::clamp(outputs[0] + 4 * example.inputs[level_input], -9.0F, 26.0F));
  std::array<float, Network::outputs> result{};
  result[0] = std::clamp((example.magnitude - scale) / (scale + 0.5F), -1.0F, 6.0F);
  // A small miss costs its square, as error; a large one its logarithm, as bits.
  const float miss = example.miss - dot(&outputs[1], example.opinions.data(), Network::opinions);
  const float pull = miss / (1.2F * scale * scale + 0.08F + 0.2F * miss * miss);
  for (std::size_t i = 0; i < Network::opinions; ++i) result[1 + i] = 0.7F * pull * example.opinions[i];
  return result;
}

void add_gradient(const Weights& weights, std::size_t units, const Example& example, Weights& gradient) {
  const float* const inputs = example.inputs.data();
  std::array<float, Network::hidden> active{};
  for (std::size_t unit = 0; unit < units; ++unit) {
    active[unit] = std::max(
        0.0F, dot(&weights[Network::hidden_start + unit * Network::inputs], inputs, Network::inputs));
  }
  std::array<float, Network::outputs> outputs{dot(weights.data(), inputs, Network::inputs)};
  for (std::size_t o = 0; o < Network::outputs; ++o) {
    outputs[o] += dot(&weights[Network::output_start + o * Network::hidden], active.data(), Network::hidden);
  }
  const auto pull = pulls(example, outputs);
  for (std::size_t i = 0; i < Network::inputs; ++i) gradient[i] += pull[0] * inputs[i];

  std::array<float, Network::hidden> back{};
  for (std::size_t o = 0; o < Network::outputs; ++o) {
    for (std::size_t unit = 0; unit < Network::hidden; ++unit) {
      gradient[Network::output_start + o * Network::hidden + unit] += pull[o] * active[unit];
      back[unit] +=
          active[unit] > 0 ? pull[o] * weights[Network::output_start + o * Network::hidden + unit] : 0;
    }
  }
  for (std::size_t unit = 0; unit < units; ++unit) {
    for (std::size_t i = 0; i < Network::inputs; ++i)
      gradient[Network::hidden_start + unit * Network::inputs + i] += back[unit] * inputs[i];
  }
}

}  // namespace

Network untrained_network(std::size_t units) {
  Network network;
  network.units = units;
  std::mt19937 random(1);
  for (std::size_t i = Network::hidden_start; i < Network::hidden_start + units * Network::inputs; ++i) {
    network.weights[i] = static_cast<float>(random() % 2001) / 3000 - 1.0F / 3;
  }
  return network;
}

void fit_network(Network& network, std::vector<Example>& examples, std::size_t updates) {
  if (examples.empty()) return;
  std::shuffle(examples.begin(), examples.end(), std::mt19937(1));
  // Adam (Kingma and Ba 2015), with a rate that falls to zero.
  Weights weights = network.weights;
  Weights means{};
  Weights squares;
  squares.fill(static_cast<float>(minibatch));
  std::size_t next = 0;

  for (std::size_t update = 0; update < updates; ++update) {
    Weights gradient{};
    for (std::size_t i = 0; i < minibatch; ++i)
      add_gradient(weights, network.units, examples[next++ % examples.size()], gradient);
    const float rate = first_rate * (1 - static_cast<float>(update) / static_cast<float>(updates));
    for (std::size_t i = 0; i < Network::size; ++i) {
      means[i] += (gradient[i] - means[i]) * 0.1F;
      squares[i] += (gradient[i] * gradient[i] + 1e-6F - squares[i]) * 0.002F;
      weights[i] += rate * (means[i] / std::sqrt(squares[i]) - 0.002F * weights[i]);
    }
  }
  network.weights = weights;
}

}  // namespace dynmesh
