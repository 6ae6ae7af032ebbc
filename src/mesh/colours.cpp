#include "mesh/colours.hpp"

#include <algorithm>
#include <cmath>

namespace dynmesh {
namespace {

// The transfer functions of IEC 61966-2-1.
double to_linear(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

double to_srgb(double value) {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * std::pow(value, 1 / 2.4) - 0.055;
}

/// OBJ has no types, and some exporters write its colours from 0 to 255, as others do in a PLY `int`.
double full_brightness(const Channel& channel, std::span<const double> values) {
  if (channel.type == NumberType::uint8) return 255;
  if (channel.type == NumberType::uint16) return 65535;
  if (channel.type == NumberType::float32 || channel.type == NumberType::float64) return 1;
  const auto has_bytes = [](std::span<const double> numbers) {
    return std::any_of(numbers.begin(), numbers.end(),
                       [](double value) { return value > 2 && std::isfinite(value); });
  };
  // The first frame counts too, so that a fade to black keeps its scale.
  return has_bytes(values) || has_bytes(channel.values) ? 255 : 1;
}

}  // namespace

std::vector<double> unit_colours(const Channel& channel, std::span<const double> values, ColourSpace from,
                                 ColourSpace to) {
  constexpr std::size_t alpha = 3;
  const double full = full_brightness(channel, values);
  std::vector<double> colours(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    colours[i] = values[i] / full;
    if (from == to || i % channel.width == alpha) continue;
    colours[i] = to == ColourSpace::linear ? to_linear(colours[i]) : to_srgb(colours[i]);
  }
  return colours;
}

double colour_byte(double unit) { return unit > 0 ? std::round(255 * std::min(unit, 1.0)) : 0; }

}  // namespace dynmesh
