// Predicts one column of a channel from the decoded positions. The weights are fitted and sent, so a velocity
// may be any finite difference in any unit, and a scalar may follow a height. FROZEN.
#pragma once

#include <cmath>

#include "attributes/position_window.hpp"

namespace dynmesh {

/// Whether a value can be coded with an error. NaN, infinity and markers such as the largest float cannot.
inline bool is_ordinary(double value) { return std::abs(value) <= limits::coordinate; }

/// One of the numbers that a prediction adds up, for each row of one frame.
class PredictionInput {
 public:
  /// An input from `first_position_input` on needs a channel with a row for each vertex, and a window that
  /// has it.
  PredictionInput(std::uint8_t input, const Channel& channel, std::size_t column, std::size_t frame,
                  PositionWindow& window) {
    if (input == mesh_value_input) {
      values_ = channel.values.data() + column;
      stride_ = channel.width;
    } else if (input >= first_step_input) {
      const std::size_t from = window.start(frame) + (input - first_step_input) / 3;
      const std::size_t axis = (input - first_step_input) % 3;
      before_ = window.at(from).data() + axis;
      values_ = window.at(from + 1).data() + axis;
    } else if (input >= first_position_input) {
      values_ = window.at(frame).data() + (input - first_position_input);
    }
  }

  double operator[](std::size_t row) const {
    if (values_ == nullptr) return 1;
    const double value = values_[stride_ * row];
    if (before_ != nullptr) return value - before_[stride_ * row];
    return is_ordinary(value) ? value : 0;
  }

 private:
  const double* values_ = nullptr;
  const double* before_ = nullptr;
  std::size_t stride_ = 3;
};

/// How many inputs a channel has to choose from.
inline std::size_t available_inputs(bool per_vertex, const PositionWindow& window) {
  return per_vertex ? first_step_input + 3 * (window.length() - 1) : first_position_input;
}

}  // namespace dynmesh
