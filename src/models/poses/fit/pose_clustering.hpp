// Rigid alignment and k-means on poses. Both need only inner products between frames, which the
// autocorrelation holds, so their cost does not depend on the number of vertices.
#pragma once

#include "base/matrix.hpp"
#include "temporal/series.hpp"

namespace dynmesh {

/// Unit quaternions that turn the first frame onto each frame (Horn 1987).
SeriesSet align_frames(const Matrix<double>& autocorrelation);

/// [f][g]: the inner product of frames f and g, once each is turned back.
Matrix<double> aligned_products(const Matrix<double>& autocorrelation, const SeriesSet& rotations);

/// Each frame's cluster, from a seeded start. Clusters may come out empty.
std::vector<std::uint32_t> cluster_poses(const Matrix<double>& products, std::uint32_t clusters);

}  // namespace dynmesh
