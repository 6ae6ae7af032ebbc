#include "encode/write/pinning.hpp"

#include <cmath>

#include "base/exact_math.hpp"

namespace dynmesh {
namespace {

/// Later segments may allow less error, as when a scene shrinks. Each factor of 2 costs a bit a coordinate.
constexpr double room_to_tighten = 8;

/// The largest of 1, 2 or 5 times a power of ten that is at most `error`.
PinGrid grid_below(double error) {
  const double digits = std::clamp<double>(std::ceil(-std::log10(error)), 0, most_decimals);
  const double units = std::clamp(error * std::pow(10, digits), 1.0, 1e15);
  const double power = std::pow(10, std::floor(std::log10(units)));
  return {static_cast<std::uint32_t>(digits), static_cast<std::uint64_t>(power * (units >= 5 * power   ? 5
                                                                                  : units >= 2 * power ? 2
                                                                                                       : 1))};
}

/// The fewest decimals that give every pinned coordinate back, or as many as its type of number has.
PinGrid exact_grid(const Segment& segment) {
  std::vector<double> values;
  double largest = 0;
  for (std::uint32_t point = 0; point < segment.pinned.size(); ++point) {
    for (std::size_t axis = 0; segment.pinned[point] && axis < 3; ++axis) {
      values.push_back(
          segment.motion->first_positions[3 * std::size_t{segment.points->vertex_of[point]} + axis]);
      largest = std::max(largest, std::abs(values.back()));
    }
  }
  if (largest >= 1e14) return grid_below(largest * 1e-14);
  Pins pins;
  const auto comes_back = [&](double value) {
    const double pinned = pins.from_grid(pins.to_grid(value));
    return (segment.to_float ? static_cast<float>(pinned) : pinned) == value;
  };
  const double enough = segment.to_float ? 1e9 : 1e14;
  while (pins.grid.digits < most_decimals && largest * power_of_ten(pins.grid.digits) < enough &&
         !std::all_of(values.begin(), values.end(), comes_back)) {
    ++pins.grid.digits;
  }
  return pins.grid;
}

PinGrid pin_grid_for(const Segment& segment, double error) {
  if (segment.scope == Scope::whole_sequence) return grid_below(error);
  const std::optional<PinGrid>& before = segment.history.pin_grid;
  // Files that are encoded apart can agree on nothing but the original positions.
  if (segment.scope == Scope::other_files) return before ? *before : exact_grid(segment);
  // A grid that would use up the error gives way, at the price of one move too small to see.
  return before && (!segment.key || Pins{*before, {}}.from_grid(1) <= 2.5 * error)
             ? *before
             : grid_below(error / room_to_tighten);
}

}  // namespace

Pins pins_for(const Segment& segment, double error) {
  Pins pins{pin_grid_for(segment, error), {}};
  for (std::uint32_t point = 0; point < segment.pinned.size(); ++point) {
    if (!segment.pinned[point]) continue;
    const double* const position =
        &segment.motion->first_positions[3 * std::size_t{segment.points->vertex_of[point]}];
    Pin& pin = pins.list.emplace_back(Pin{point, {}, 0});
    // A coarse region needs no finer grid than its own error. Only a lone segment knows that this will last.
    if (segment.regions.is_local() && segment.scope == Scope::whole_sequence) {
      const double own = segment.regions.tolerance(point) / std::sqrt(3.0);
      pin.coarseness =
          static_cast<std::uint8_t>(std::clamp<int>(std::ilogb(own / pins.from_grid(1)), 0, coarsest_pin));
    }
    for (std::size_t axis = 0; axis < 3; ++axis)
      pin.at[axis] = coarsened(pins.to_grid(position[axis]), pin.coarseness);
  }
  return pins;
}

Bytes encode_pins(const Segment& segment, const Reconstruction& reconstruction, Pins pins) {
  std::vector<double> predicted(3 * segment.pinned.size());
  Reconstruction::Tile tile;
  reconstruction.model_points(0, tile, segment.settings.threads, predicted);
  RangeEncoder coder;
  code_pins(coder, pins, segment.key ? Pins() : segment.history.pins, predicted);
  return coder.finish();
}

}  // namespace dynmesh
