// Pieces of a mesh that touch exactly and later break apart cannot be welded, and their separate errors
// would open cracks before the break. A tie makes one point copy another until they part. From format 2 on.
// FROZEN.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"

namespace dynmesh {

struct Tie {
  std::uint32_t point = 0;
  std::uint32_t leader = 0;
  std::uint32_t frames = 0;  ///< It holds for this many of the segment's first frames.
};

/// Ties are applied in the order of their list. That is by ascending `frames`, so that a leader which follows
/// another point has its position before it is copied.
void apply_ties(std::span<const Tie> ties, std::size_t frame, std::span<double> points);

/// Empty for no ties.
Bytes encode_ties(std::vector<Tie> ties, std::size_t points);
std::vector<Tie> decode_ties(ByteSpan bytes, std::size_t points);

}  // namespace dynmesh
