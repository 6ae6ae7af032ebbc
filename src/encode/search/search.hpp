// The third stage. For each region it picks a temporal model by trial, and finds the ranks and the step at
// which that model meets the region's target.
#pragma once

#include "encode/search/region_search.hpp"

namespace dynmesh {

struct Search {
  Partition partition;  ///< The one that was given, or a single patch if that is better.
  std::vector<RegionSearch> regions;
};

/// Searches each region's open patches. Their other patches are still to be coded.
Search search_segment(const Segment& segment, const Target& target, const Partition& partition);

}  // namespace dynmesh
