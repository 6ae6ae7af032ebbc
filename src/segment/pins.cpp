#include "segment/pins.hpp"

#include <cmath>

#include "base/exact_math.hpp"
#include "entropy/integer_model.hpp"

namespace dynmesh {

std::vector<std::uint8_t> Pins::labels(std::size_t points) const {
  std::vector<std::uint8_t> result(points);
  for (const Pin& pin : list) result[pin.point] = 1 + pin.coarseness;
  return result;
}

std::int64_t Pins::to_grid(double value) const {
  constexpr double largest = 1e15;
  const double index = value * power_of_ten(grid.digits) / static_cast<double>(grid.multiple);
  return static_cast<std::int64_t>(round_even(index > -largest ? std::min(index, largest) : -largest));
}

double Pins::from_grid(std::int64_t index) const {
  return static_cast<double>(index) * static_cast<double>(grid.multiple) / power_of_ten(grid.digits);
}

void Pins::apply(std::span<double> points) const {
  for (const Pin& pin : list) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      points[3 * std::size_t{pin.point} + axis] = from_grid(pin.at[axis]);
  }
}

template <class Coder>
void code_pins(Coder& coder, Pins& pins, const Pins& previous, std::span<const double> predicted) {
  std::array<IntegerModel, 3> models;
  auto earlier = previous.list.begin();
  for (Pin& pin : pins.list) {
    while (earlier != previous.list.end() && earlier->point < pin.point) ++earlier;
    if (earlier != previous.list.end() && earlier->point == pin.point) {
      pin.at = earlier->at;
      continue;
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const std::int64_t guess =
          coarsened(pins.to_grid(predicted[3 * std::size_t{pin.point} + axis]), pin.coarseness);
      // A damaged file may hold any miss, so the sum wraps instead of overflowing.
      const auto miss = static_cast<std::uint64_t>(
          models[axis].code_signed(coder, (pin.at[axis] - guess) >> pin.coarseness));
      pin.at[axis] = static_cast<std::int64_t>((miss << pin.coarseness) + guess);
    }
  }
}

template void code_pins(RangeEncoder&, Pins&, const Pins&, std::span<const double>);
template void code_pins(RangeDecoder&, Pins&, const Pins&, std::span<const double>);

}  // namespace dynmesh
