// How the encoder shares out its memory budget. Some of it goes on the mesh whatever the sequence's length.
// The rest is for frames, for the patches being worked on, and for the features of those that are done.
#pragma once

#include "dynmesh/mesh.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh {

/// All sizes are in bytes.
class MemoryPlan {
 public:
  /// Throws if the budget cannot hold the mesh and one frame.
  MemoryPlan(const Mesh& mesh, const EncodeSettings& settings);

  /// What the program and the target's own measuring take, however the frames are coded.
  static double overhead(const Mesh& mesh, const EncodeSettings& settings);

  /// The plan for a task that has only this share of what the mesh leaves.
  MemoryPlan part(double share) const {
    MemoryPlan smaller = *this;
    smaller.shared_ *= share;
    return smaller;
  }

  /// Frames beyond this go to the spool.
  double held_frames() const;
  /// For what frames carry beside their positions. Channels and normals beyond this go to spools.
  double records() const;
  /// For the decoded features of a whole segment, which the decoder has to hold as well.
  double features() const;
  /// For the patches that are being fitted and searched.
  double work(bool spooled) const;

  /// The most frames that a segment may have.
  std::uint32_t lossy_frames() const;
  std::uint32_t lossless_frames() const;
  /// Whether there is room for the features that predict one segment from another.
  bool holds_references() const;
  /// How many threads may each hold a few whole frames.
  unsigned frame_threads(bool spooled) const;

  /// What a patch takes while it is fitted and searched, if it has up to `rank` components. `rows` is the
  /// length of a trajectory.
  static double patch_bytes(double points, double rows, double rank);
  static double likely_rank(double rows);
  /// The most points that a patch may have, and the most of any rank that can all be open at once.
  std::size_t most_patch_points(std::size_t rows, bool spooled) const;
  bool holds_all(std::size_t points, std::size_t patches, std::size_t rows, bool spooled) const;

 private:
  double vertices_;
  unsigned threads_;
  double shared_;  ///< What the mesh leaves.
};

}  // namespace dynmesh
