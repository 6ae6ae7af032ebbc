// The encoder's view of some vertices over a segment.
#pragma once

#include <optional>

#include "analysis/roughness.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

class Trajectories {
 public:
  /// `roughness`, if given, must outlive them.
  Trajectories(std::span<const Frame> frames, std::span<const std::uint32_t> vertices, unsigned threads,
               const Roughness* roughness = nullptr);

  std::size_t frames() const { return centroids_.size() / 3; }
  std::size_t vertices() const { return centred_.rows(); }
  unsigned threads() const { return threads_; }

  /// The mean trajectory: x, y and z of each frame.
  const std::vector<double>& centroids() const { return centroids_; }
  /// Per vertex, its trajectory less the mean.
  const Matrix<double>& centred() const { return centred_; }
  /// transposed(centred) * centred, or the same by `roughness`. It is computed on first use.
  const Matrix<double>& autocorrelation();

 private:
  std::vector<double> centroids_;
  Matrix<double> centred_;
  std::optional<Matrix<double>> autocorrelation_;
  unsigned threads_;
  const Roughness* roughness_;
};

}  // namespace dynmesh
