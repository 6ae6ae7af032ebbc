// A small network that predicts how large each residual will be and refines the prediction. It starts
// from trained weights and goes on learning from what is decoded.
#pragma once

#include <array>
#include <cstddef>

namespace dynmesh {

struct Network {
  static constexpr std::size_t inputs = 16;
  static constexpr std::size_t hidden = 24;
  /// Other opinions on the value. Output 0 is the log scale, and output 1 + i weighs opinion i.
  static constexpr std::size_t opinions = 4;
  static constexpr std::size_t outputs = 1 + opinions;

  // Where the weights are: straight from the inputs to output 0, hidden[unit][input], output[out][unit].
  static constexpr std::size_t hidden_start = inputs;
  static constexpr std::size_t output_start = hidden_start + hidden * inputs;
  static constexpr std::size_t size = output_start + outputs * hidden;

  std::array<float, size> weights{};
  std::array<float, size> mean_squares{};  ///< Of each weight's gradient, for RMSProp.
  unsigned updates = 0;
  float rate = 0;
};

}  // namespace dynmesh
