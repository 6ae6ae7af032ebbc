// A temporal model would make a vertex that never moves jitter by its error. A pin holds such a vertex at
// one place on a grid instead. FROZEN.
#pragma once

#include "container/segment_body.hpp"

namespace dynmesh {

using GridPoint = std::array<std::int64_t, 3>;

struct Pin {
  std::uint32_t point = 0;
  GridPoint at{};
};

struct Pins {
  PinGrid grid;
  std::vector<Pin> list;  ///< By ascending point.

  std::int64_t to_grid(double value) const;
  double from_grid(std::int64_t index) const;
  void apply(std::span<double> points) const;
};

/// A pin that is also in `previous` is taken from there; any other is coded against `predicted`, the
/// points of the first frame. When reading, the list must already name its points.
template <class Coder>
void code_pins(Coder& coder, Pins& pins, const Pins& previous, std::span<const double> predicted);

}  // namespace dynmesh
