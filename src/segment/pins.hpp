// A temporal model would make a vertex that never moves jitter by its error. A pin holds such a vertex at
// one place on a grid instead. FROZEN.
#pragma once

#include "container/segment_body.hpp"

namespace dynmesh {

using GridPoint = std::array<std::int64_t, 3>;

inline constexpr std::uint8_t coarsest_pin = 40;

struct Pin {
  std::uint32_t point = 0;
  GridPoint at{};
  std::uint8_t coarseness = 0;  ///< From format 2 on, `at` is a multiple of 2 to this power.
};

struct Pins {
  PinGrid grid;
  std::vector<Pin> list;  ///< By ascending point.

  /// Per point, 0 or 1 more than its pin's coarseness.
  std::vector<std::uint8_t> labels(std::size_t points) const;
  std::int64_t to_grid(double value) const;
  double from_grid(std::int64_t index) const;
  void apply(std::span<double> points) const;
};

/// A pin that is also in `previous` is taken from there; any other is coded against `predicted`, the
/// points of the first frame. When reading, the list must already name its points.
template <class Coder>
void code_pins(Coder& coder, Pins& pins, const Pins& previous, std::span<const double> predicted);

/// The multiple of 2^`coarseness` that is nearest to `index`.
inline std::int64_t coarsened(std::int64_t index, std::uint8_t coarseness) {
  const std::int64_t unit = std::int64_t{1} << coarseness;
  return (index + unit / 2) & -unit;
}

}  // namespace dynmesh
