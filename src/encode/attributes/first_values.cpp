#include "encode/attributes/first_values.hpp"

#include "attributes/prediction.hpp"
#include "base/nearest_float.hpp"
#include "exact/channels.hpp"

namespace dynmesh {
namespace {

void round_column(Channel& channel, std::size_t column, const AttributeRule& rule,
                  const std::vector<bool>& changes) {
  // Up to this many levels the values are coded by their place in a palette, and beyond it as decimals.
  constexpr double most_levels = 1000;
  std::vector<double> ordinary;
  for (std::size_t cell = column; cell < channel.values.size(); cell += channel.width) {
    if (is_ordinary(channel.values[cell])) ordinary.push_back(channel.values[cell]);
  }
  if (ordinary.empty()) return;
  const auto count = static_cast<double>(ordinary.size());
  double mean = 0;
  double variance = 0;
  for (const double value : ordinary) mean += value / count;
  for (const double value : ordinary) variance += (value - mean) * (value - mean) / count;
  const double tolerance = rule.keeping == Keeping::bounded ? rule.limit : rule.limit * std::sqrt(variance);
  if (!(tolerance > 1e-30 && tolerance < limits::coordinate)) return;
  const auto [low, high] = std::minmax_element(ordinary.begin(), ordinary.end());
  const double widest = 1.98 * tolerance;
  const double per_unit =
      *high - *low < most_levels * widest ? 1 / widest : std::pow(10, std::ceil(-std::log10(widest)));
  for (std::size_t cell = column; cell < channel.values.size(); cell += channel.width) {
    double& value = channel.values[cell];
    if (!changes[cell] || !is_ordinary(value)) continue;
    double rounded = std::clamp(std::round(value * per_unit) / per_unit + 0.0, *low, *high);
    if (channel.type == NumberType::float32) rounded = nearest_float(rounded);
    if (std::abs(rounded - value) <= tolerance) value = rounded;
  }
}

}  // namespace

bool round_first_values(Channel& channel, const AttributeRule& rule, const HeldValues& frames) {
  if (!rule.is_lossy() || is_integer(channel.type) || !frames.changes(frames.frames())) return false;
  const std::vector<double> given = channel.values;
  std::vector<bool> changes(given.size());
  std::vector<double> values(given.size());
  for (std::size_t frame = 0; frame < frames.frames(); ++frame) {
    frames.read(frame, values);
    for (std::size_t cell = 0; cell < given.size(); ++cell) {
      if (!same_bits(values[cell], given[cell])) changes[cell] = true;
    }
  }
  for (std::size_t column = 0; column < channel.width; ++column) round_column(channel, column, rule, changes);
  return !same_bits(channel.values, given);
}

}  // namespace dynmesh
