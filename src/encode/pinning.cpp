#include "encode/pinning.hpp"

#include <cmath>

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
PinGrid exact_grid(const Source& source) {
  std::vector<double> values;
  double largest = 0;
  for (std::uint32_t point = 0; point < source.pinned.size(); ++point) {
    for (std::size_t axis = 0; source.pinned[point] && axis < 3; ++axis) {
      values.push_back(source.frames[0].positions[3 * std::size_t{source.layout.vertex_of[point]} + axis]);
      largest = std::max(largest, std::abs(values.back()));
    }
  }
  if (largest >= 1e14) return grid_below(largest * 1e-14);
  Pins pins;
  const auto comes_back = [&](double value) {
    const double pinned = pins.from_grid(pins.to_grid(value));
    return (source.to_float ? static_cast<float>(pinned) : pinned) == value;
  };
  const double enough = source.to_float ? 1e9 : 1e14;
  while (pins.grid.digits < most_decimals && largest * power_of_ten(pins.grid.digits) < enough &&
         !std::all_of(values.begin(), values.end(), comes_back)) {
    ++pins.grid.digits;
  }
  return pins.grid;
}

}  // namespace

PinGrid pin_grid_for(const Source& source, double error) {
  if (source.company == Company::none) return grid_below(error);
  const std::optional<PinGrid>& before = source.chain.pin_grid;
  // Files that are encoded apart can agree on nothing but the original positions.
  if (source.company == Company::other_files) return before ? *before : exact_grid(source);
  // A grid that would use up the error gives way, at the price of one move too small to see.
  return before && (!source.key || Pins{*before, {}}.from_grid(1) <= 2.5 * error)
             ? *before
             : grid_below(error / room_to_tighten);
}

Bytes encode_pins(const Source& source, const Reconstruction& reconstruction, Pins& pins) {
  for (std::uint32_t point = 0; point < source.pinned.size(); ++point) {
    if (!source.pinned[point]) continue;
    const double* const position =
        &source.frames[0].positions[3 * std::size_t{source.layout.vertex_of[point]}];
    pins.list.push_back(
        {point, {pins.to_grid(position[0]), pins.to_grid(position[1]), pins.to_grid(position[2])}});
  }
  std::vector<double> predicted(3 * source.pinned.size());
  Reconstruction::Tile tile;
  reconstruction.model_points(0, tile, source.threads, predicted);
  RangeEncoder coder;
  code_pins(coder, pins, source.chain.pins, predicted);
  return coder.finish();
}

}  // namespace dynmesh
