// A temporal model bounds the mean error only. Corrections move the few points that stray too far, frame by
// frame, back towards their originals.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "base/format_version.hpp"

namespace dynmesh {

struct Correction {
  std::uint32_t point = 0;
  std::array<std::int32_t, 4> by{};  ///< In cells of the point's grid.
};

inline constexpr std::uint8_t most_grid_halvings = 100;

struct Corrections {
  double grid = 0;
  /// Per point, how many times its own grid is halved. It is empty in format 1, which has one grid.
  std::vector<std::uint8_t> halvings;
  std::vector<std::vector<Correction>> frames;  ///< Each by ascending point. Empty if there are none.
  std::size_t width = 3;  ///< How many numbers a point has, and so how many of `by` are used.

  double grid_of(std::uint32_t point) const;
  void apply(std::size_t frame, std::span<double> points) const;
  std::uint64_t count() const;
  /// The furthest that any coordinate is moved.
  double largest() const;
};

Bytes encode_corrections(Corrections corrections, std::size_t points);

/// Fills in `corrections`, whose `frames` must have an empty list for each frame. More than `most` are
/// damage.
void decode_corrections(ByteSpan bytes, FormatVersion version, std::size_t points, std::uint64_t most,
                        Corrections& corrections);

}  // namespace dynmesh
