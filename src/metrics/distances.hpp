// The sums behind the KG, RMS and maximum errors.
#pragma once

#include <cstdint>
#include <span>

#include "dynmesh/metrics.hpp"

namespace dynmesh {

/// Over part of a frame, a frame or several frames.
struct Distances {
  std::uint64_t count = 0;
  double squared_errors = 0;
  double squared_spread = 0;  ///< Of the original, about each frame's centroid.
  double squared_worst = 0;
  std::uint32_t worst_vertex = 0;

  /// A tie keeps the earlier vertex.
  Distances& operator+=(const Distances& later);
  FrameError error() const;
};

Distances measure_frame(std::span<const double> original, std::span<const double> decoded, unsigned threads);

}  // namespace dynmesh
