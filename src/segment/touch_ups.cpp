#include "segment/touch_ups.hpp"

#include <cmath>

#include "base/exact_math.hpp"
#include "entropy/integer_model.hpp"

namespace dynmesh {

double power_of_ten(std::uint32_t exponent) {
  double power = 1;
  for (std::uint32_t i = 0; i < exponent; ++i) power *= 10;
  return power;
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
      const std::int64_t guess = pins.to_grid(predicted[3 * std::size_t{pin.point} + axis]);
      const auto miss = static_cast<std::uint64_t>(models[axis].code_signed(coder, pin.at[axis] - guess));
      pin.at[axis] = static_cast<std::int64_t>(miss + guess);
    }
  }
}

void Corrections::apply(std::size_t frame, std::span<double> points) const {
  if (frames.empty()) return;
  for (const Correction& correction : frames[frame]) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      points[3 * std::size_t{correction.point} + axis] += correction.by[axis] * grid;
  }
}

double Corrections::largest() const {
  double most = 0;
  for (const std::vector<Correction>& list : frames) {
    for (const Correction& correction : list) {
      for (const std::int32_t by : correction.by) most = std::max(most, std::abs(by * grid));
    }
  }
  return most;
}

template <class Coder>
void code_corrections(Coder& coder, Corrections& corrections, std::size_t points) {
  // Errors last for some frames and spread over neighbours, so both give context.
  std::vector<std::uint8_t> histories(points);
  std::vector<std::array<std::int32_t, 3>> latest(points);
  std::array<BitModel, 64> flags;
  std::array<BitModel, 2> repeats;
  std::array<std::array<IntegerModel, 2>, 3> moves;
  for (std::vector<Correction>& list : corrections.frames) {
    std::size_t next = 0;
    unsigned before = 0;
    for (std::uint32_t point = 0; point < points; ++point) {
      const unsigned history = histories[point];
      const unsigned context =
          (history & 3) | (history & 0x7C ? 4 : 0) | (history & 0x80 ? 8 : 0) | before << 4;
      const bool corrected = coder.bit(flags[context], next < list.size() && list[next].point == point);
      histories[point] =
          static_cast<std::uint8_t>((history << 1 & 0x7F) | (history & 0x80) | (corrected ? 0x81 : 0));
      before = (before << 1 & 2) | corrected;
      if (!corrected) continue;
      if constexpr (Coder::reading) list.push_back({point, {}});
      auto& by = list[next++].by;
      if (history != 0 && coder.bit(repeats[history & 1], by == latest[point])) {
        by = latest[point];
        continue;
      }
      bool moved = false;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        by[axis] = static_cast<std::int32_t>(moves[axis][moved].code_signed(coder, by[axis]));
        moved = moved || by[axis] != 0;
      }
      latest[point] = by;
    }
  }
}

template void code_pins(RangeEncoder&, Pins&, const Pins&, std::span<const double>);
template void code_pins(RangeDecoder&, Pins&, const Pins&, std::span<const double>);
template void code_corrections(RangeEncoder&, Corrections&, std::size_t);
template void code_corrections(RangeDecoder&, Corrections&, std::size_t);

}  // namespace dynmesh
