#include "exact/time_model.hpp"

#include <cmath>

namespace dynmesh {
namespace {

constexpr double longest_step = 1e20;
constexpr double largest_offset = 1e15;

bool is_valid(double offset, double step) {
  return std::abs(offset) <= largest_offset && std::abs(step) <= longest_step;
}

double cost(Clock clock, std::span<const float> times) {
  RangeEncoder coder;
  TimeModel model(clock);
  for (const float time : times) model.code(coder, time);
  return coder.bits_written();
}

}  // namespace

Clock fit_clock(std::span<const float> times) {
  Clock best;
  if (times.size() < 2) return best;
  const double mean_step = (double{times.back()} - times.front()) / static_cast<double>(times.size() - 1);
  if (mean_step == 0 || !is_valid(0, mean_step)) return best;
  double least = cost(best, times);
  // Whole frame rates, those of NTSC and any other; divided in double or multiplied in float.
  const double whole_rate = std::max(1.0, std::round(1 / mean_step));
  for (const double exact : {1 / whole_rate, 1.001 / whole_rate, mean_step}) {
    const double offset = times.front() / exact;
    if (!is_valid(offset, exact)) continue;
    for (const double step : {exact, double{static_cast<float>(exact)}}) {
      for (const double start : {std::round(offset), offset}) {
        const Clock clock{static_cast<float>(start), step};
        if (!is_valid(clock.offset, step)) continue;
        const double bits = cost(clock, times);
        if (bits < least) best = clock;
        least = std::min(least, bits);
      }
    }
  }
  return best;
}

TimeModel::TimeModel(Clock clock) : clock_(clock) {
  if (!is_valid(clock.offset, clock.step)) throw_damaged("the clock is out of range");
}

std::uint32_t TimeModel::next_tick() {
  return std::bit_cast<std::uint32_t>(static_cast<float>((double{clock_.offset} + ticks_++) * clock_.step));
}

}  // namespace dynmesh
