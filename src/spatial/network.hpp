// A small network that predicts how large each residual will be, and refines the prediction. It is
// trained beforehand; only the direct weights go on learning from what is decoded, which helps on
// unfamiliar data. Letting the rest learn there costs bytes, since the decoder sees no true values.
// FROZEN.
#pragma once

#include <array>
#include <cstddef>

namespace dynmesh {

struct Network {
  static constexpr std::size_t inputs = 20;
  static constexpr std::size_t hidden = 24;  ///< At most.
  /// Other opinions on the value. Output 0 is the log scale, and output 1 + i weighs opinion i.
  static constexpr std::size_t opinions = 4;
  static constexpr std::size_t outputs = 1 + opinions;

  // Where the weights are: straight from the inputs to output 0, then [output][unit], then [unit][input].
  static constexpr std::size_t output_start = inputs;
  static constexpr std::size_t hidden_start = output_start + outputs * hidden;
  static constexpr std::size_t size = hidden_start + hidden * inputs;

  std::size_t units = 0;  ///< The hidden units in use, a multiple of 8.
  std::array<float, size> weights{};
  std::array<float, inputs> mean_squares{};  ///< Of each direct weight's gradient, for RMSProp.
  unsigned updates = 0;
};

}  // namespace dynmesh
