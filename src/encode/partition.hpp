// The second stage. It splits the points into patches. A part of a mesh moves in fewer ways than the whole,
// so it needs fewer components, but each patch pays for a basis of its own.
#pragma once

#include "analysis/roughness.hpp"
#include "encode/segment.hpp"

namespace dynmesh {

/// How finely each point of a patch is coded.
struct PatchPrecision {
  std::vector<std::uint8_t> classes;  ///< For `Loop::classes`; empty if every step stays as it is.
  Bytes coded_classes;
  std::optional<Roughness> roughness;  ///< Where the target compares edges.
};

struct Partition {
  std::shared_ptr<const Layout> layout;
  std::uint32_t wanted_patches = 1;
  std::vector<PatchPrecision> precisions;
  unsigned patch_threads = 1;  ///< Patches are worked on side by side, and each gets this many threads.

  std::size_t size() const { return layout->patches.size(); }
  const Patch& operator[](std::size_t index) const { return layout->patches[index]; }
};

/// About how many patches pay.
double likely_patches(double points, double frames);

/// The numbers of patches that are worth a trial.
std::vector<std::uint32_t> patch_counts(const Segment& segment);

/// A segment that is not a key keeps the patches of the one before.
Partition partition_segment(const Segment& segment, std::uint32_t patches);

}  // namespace dynmesh
