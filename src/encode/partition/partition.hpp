// The second stage. It splits each region into patches where its motion changes.
#pragma once

#include "encode/segment.hpp"

namespace dynmesh {

struct Partition {
  std::shared_ptr<const Layout> layout;
  std::vector<std::uint8_t> regions;  ///< Per patch.

  std::size_t size() const { return layout->patches.size(); }
  const Patch& operator[](std::size_t index) const { return layout->patches[index]; }
};

/// A segment that is not a key keeps the patches of the one before. A larger `basis_weight` gives fewer
/// patches.
Partition partition_segment(const Segment& segment, const Target& target, double basis_weight = 1);

/// All of a segment that has one region as a single patch.
Partition single_patch(const Segment& segment);

}  // namespace dynmesh
