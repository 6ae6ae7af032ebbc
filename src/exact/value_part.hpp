// What the coders of values work on.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "exact/stencil.hpp"

namespace dynmesh {

using ValueFrames = std::span<const std::span<const double>>;

/// Rows that are coded together, without reference to any others.
struct ValuePart {
  /// `order` has the frames' row at each place of the coding order.
  Stencils stencils;
  std::uint32_t width = 0;

  std::uint32_t row_count() const { return stencils.order.size(); }
  /// Where the row at `place` starts in a frame.
  std::size_t offset(std::uint32_t place) const { return std::size_t{stencils.order[place]} * width; }
  /// Whether the rows of a frame other than the first are as in the frame before.
  bool repeats(ValueFrames frames, std::size_t frame) const;
};

/// For each place, the latest earlier place whose row is equal in all `frames`, or `no_index`. Only rows that
/// are neighbours when sorted by a hash of the `hashed` frames are compared, so a sample can miss a few.
std::vector<std::uint32_t> find_originals(const ValuePart& part, ValueFrames frames, ValueFrames hashed);

}  // namespace dynmesh
