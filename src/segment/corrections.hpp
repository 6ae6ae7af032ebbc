// A temporal model bounds the mean error only. Corrections move the few points that stray too far, frame by
// frame, back towards their originals.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace dynmesh {

struct Correction {
  std::uint32_t point = 0;
  std::array<std::int32_t, 3> by{};  ///< In cells of the grid.
};

struct Corrections {
  double grid = 0;
  std::vector<std::vector<Correction>> frames;  ///< Each by ascending point. Empty if there are none.

  void apply(std::size_t frame, std::span<double> points) const;
  /// The furthest that any coordinate is moved.
  double largest() const;
};

/// When reading, `frames` must already have an empty list for each frame. FROZEN.
template <class Coder>
void code_corrections(Coder& coder, Corrections& corrections, std::size_t points);

}  // namespace dynmesh
