// Finds the parts of a scene, such as a character, its eyes and the ground, and the scale of each.
#pragma once

#include <array>

#include "encode/prepare/survey.hpp"
#include "segment/layout.hpp"

namespace dynmesh {

/// Points that are connected by edges, or that have none and lie close together.
struct Part {
  std::uint32_t first_point = 0;
  std::uint32_t points = 0;
  double radius = 0;      ///< The RMS distance of its points from their centre.
  double spacing = 0;     ///< The mean of its points' spacings.
  double motion = 0;      ///< The RMS of its points' amplitudes.
  double resolution = 0;  ///< About the smallest change that its input's numbers can show.
  std::array<std::array<double, 3>, 2> centres{};  ///< Early and late in the segment.
};

struct Parts {
  std::vector<Part> list;
  std::vector<std::uint32_t> part_of;  ///< Per point.
  std::vector<float> spacings;         ///< Per point, as `SpacingMeter` defines it.
};

/// It measures a few frames among the store's first `frames`.
Parts find_parts(const FrameStore& store, std::size_t frames, const Points& points, const Motion& motion,
                 bool floats, unsigned threads);

}  // namespace dynmesh
