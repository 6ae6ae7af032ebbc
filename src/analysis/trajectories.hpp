// The paths of some points through a segment, one row for each point.
#pragma once

#include <functional>

#include "base/matrix.hpp"

namespace dynmesh {

class Trajectories {
 public:
  /// Fills in the `width` numbers of each point in one frame. Several threads may call it at once.
  using Reader = std::function<void(std::size_t frame, std::span<double> positions)>;

  Trajectories(std::size_t points, std::size_t frames, const Reader& read, unsigned threads,
               std::size_t width = 3);

  std::size_t frames() const { return centroids_.size() / width_; }
  std::size_t width() const { return width_; }
  std::size_t vertices() const { return centred_.rows(); }
  unsigned threads() const { return threads_; }

  /// The mean trajectory: each axis of each frame.
  const std::vector<double>& centroids() const { return centroids_; }
  /// Per point, its trajectory less the mean.
  const Matrix<double>& centred() const { return centred_; }
  /// The sum of the squares of `centred`.
  double energy() const { return energy_; }

 private:
  std::vector<double> centroids_;
  Matrix<double> centred_;
  double energy_ = 0;
  unsigned threads_;
  std::size_t width_;
};

}  // namespace dynmesh
