// Finds the step at which a measured error or size just meets its limit.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace dynmesh::runs {

/// `excess(x)` is above 0 where the limit is broken, and rises with x at about `slope`. Returns the x that
/// came nearest to the limit without breaking it, and stops once one is within `tolerance`.
template <class Excess>
std::optional<double> approach_limit(double x, double slope, double tolerance, int tries, Excess excess) {
  constexpr double longest_move = 4;
  std::optional<double> best;
  double low = -HUGE_VAL, high = HUGE_VAL, last_x = x, last = 0;
  for (int tried = 0; tried < tries; ++tried) {
    const double now = excess(x);
    (now <= 0 ? low : high) = x;
    if (now <= 0) best = x;
    if (now <= 0 && now >= -tolerance) break;
    if (const double secant = (now - last) / (x - last_x); tried > 0 && std::isfinite(secant))
      slope = std::clamp(secant, slope / 4, slope * 4);
    last_x = x;
    last = now;
    x -= std::clamp((now + tolerance / 2) / slope, -longest_move, longest_move);
    if (!(x > low && x < high)) x = (low + high) / 2;
    if (!std::isfinite(x)) break;
  }
  return best;
}

}  // namespace dynmesh::runs
