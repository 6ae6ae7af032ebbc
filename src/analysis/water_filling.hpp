// Reverse water-filling, which tells what error a step will give before anything is coded.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

namespace dynmesh {

/// Each component's squared error is the quantiser's or, if it is left out, its own energy, whichever is
/// less.
inline double water_filled_error(std::span<const double> energies, double rows, double step) {
  constexpr double error_per_squared_step = 1.0 / 18;  // Less than 1 / 12, as coarse levels have finer steps.
  double error = 0;
  for (const double energy : energies) error += std::min(energy, error_per_squared_step * step * step * rows);
  return error;
}

/// The largest step from `low` to `high` that is not `too_coarse`, by bisection.
template <class TooCoarse>
double largest_step(double low, double high, TooCoarse too_coarse) {
  for (int halving = 0; halving < 24; ++halving) {
    const double step = std::sqrt(low) * std::sqrt(high);
    (too_coarse(step) ? high : low) = step;
  }
  return low;
}

}  // namespace dynmesh
