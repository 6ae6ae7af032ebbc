// The encoder's view of some vertices over a segment.
#pragma once

#include "base/matrix.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

class Trajectories {
 public:
  Trajectories(std::span<const Frame> frames, std::span<const std::uint32_t> vertices, unsigned threads);

  std::size_t frames() const { return centroids_.size() / 3; }
  std::size_t vertices() const { return centred_.rows(); }
  unsigned threads() const { return threads_; }

  /// The mean trajectory: x, y and z of each frame.
  const std::vector<double>& centroids() const { return centroids_; }
  /// Per vertex, its trajectory less the mean.
  const Matrix<double>& centred() const { return centred_; }

 private:
  std::vector<double> centroids_;
  Matrix<double> centred_;
  unsigned threads_;
};

}  // namespace dynmesh
