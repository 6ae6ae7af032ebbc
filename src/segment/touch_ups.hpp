// Two layers on top of the temporal model: pins hold points that never move, and corrections pull in
// those that stray past the maximum error.
#pragma once

#include "container/segment_body.hpp"

namespace dynmesh {

double power_of_ten(std::uint32_t exponent);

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

struct Correction {
  std::uint32_t point = 0;
  std::array<std::int32_t, 3> by{};
};

struct Corrections {
  double grid = 0;
  std::vector<std::vector<Correction>> frames;  ///< Each by ascending point. Empty if there are none.

  void apply(std::size_t frame, std::span<double> points) const;
  /// The furthest that any coordinate is moved.
  double largest() const;
};

/// When reading, `frames` must already have an empty list for each frame.
template <class Coder>
void code_corrections(Coder& coder, Corrections& corrections, std::size_t points);

}  // namespace dynmesh
