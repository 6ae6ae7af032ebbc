// Groups the points by the precision that they need. Each region is brought to a target of its own, so that
// a coarse ground cannot use up the error of a fine character. Under a stated target there is one region.
#pragma once

#include "encode/prepare/tolerances.hpp"

namespace dynmesh {

struct Region {
  double vertices = 0;
  double tolerance = 0;  ///< By default: the RMS error of a point of class 0.
  double allowed = 0;    ///< By default: the weighted squared error that one frame may have.
};

/// The points of one part within one region, whose error is measured by itself. The smallest parts share one.
struct Area {
  std::uint8_t region = 0;
  bool whole_part = false;  ///< If not, it holds many small parts.
  double vertices = 0;
  double allowed = 0;  ///< As for a region.
  std::uint32_t first_vertex = 0;
  std::uint32_t last_vertex = 0;
  double spacing = 0;  ///< Its part's, as is `motion`, which is 0 if it does not really move.
  double motion = 0;
};

struct Regions {
  std::vector<Region> list;
  std::vector<Area> areas;
  std::vector<std::uint16_t> area_of;  ///< Per point.
  std::vector<float> spacings;         ///< Per point.
  /// Per point, by how many half octaves it is finer than its region; empty under a stated target. Its
  /// squared error has a weight of 2 to that power.
  std::vector<std::uint8_t> classes;

  bool is_local() const { return !classes.empty(); }
  std::uint8_t region_of(std::uint32_t point) const { return areas[area_of[point]].region; }
  double weight(std::uint32_t point) const {
    return is_local() ? static_cast<double>(1U << classes[point]) : 1;
  }
  /// By default: the RMS error that a point is coded for.
  double tolerance(std::uint32_t point) const;
};

/// Per point, a region of points that have about the same tolerance and are not far apart.
std::vector<std::uint8_t> group_by_tolerance(const Parts& parts, const Tolerances& tolerances);

/// `tolerances` has one for each point, or is empty under a stated target.
Regions describe_regions(Parts parts, const Points& points, std::span<const std::uint8_t> region_of,
                         std::span<const float> tolerances);

}  // namespace dynmesh
