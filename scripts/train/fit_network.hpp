// Fits the whole network to recorded examples. Unlike the decoder, it knows the true values.
#pragma once

#include <vector>

#include "spatial/network.hpp"

namespace dynmesh {

struct Example {
  std::array<float, Network::inputs> inputs;
  std::array<float, Network::opinions> opinions;
  float miss;       ///< The true value less the unrefined forecast, in steps.
  float magnitude;  ///< Of the residual that was sent.
};

Network untrained_network(std::size_t units);

/// Takes `updates` steps of gradient descent. It shuffles `examples`.
void fit_network(Network& network, std::vector<Example>& examples, std::size_t updates);

}  // namespace dynmesh
