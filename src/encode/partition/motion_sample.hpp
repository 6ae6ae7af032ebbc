// What patches are chosen from: some frames of the coarse levels of a region's hierarchy. Its size hardly
// depends on the mesh's, so choosing patches takes about as long for millions of points as for thousands.
#pragma once

#include "encode/segment.hpp"

namespace dynmesh {

struct MotionSample {
  /// One row for each sample, relative to the sample's centroid, and scaled so that sums of squares are
  /// those of all frames.
  Matrix<double> trajectories;
  /// What is left of each trajectory after the mean of its ring, scaled by how fine its step is.
  Matrix<double> residuals;
  std::vector<double> points;            ///< Per sample, how many points it stands for.
  std::vector<double> weights;           ///< Per sample, the weight of their squared errors in all.
  std::vector<std::uint32_t> sample_of;  ///< Per point of the region, the sample that stands for it.
  Graph graph;                           ///< Which samples are neighbours.
};

/// `members` are the region's points, in ascending order.
MotionSample sample_motion(const Segment& segment, std::span<const std::uint32_t> members,
                           std::size_t most_samples);

}  // namespace dynmesh
