#include "analysis/trajectories.hpp"

#include <array>
#include <numeric>

#include "base/parallel.hpp"

namespace dynmesh {
namespace {

/// Subtracts the centroid, which it stores, and returns the sum of squares that is left.
double centre(std::span<double> positions, double* centroid) {
  // Summing from one of the points stays accurate far from the origin.
  const std::array origin{positions[0], positions[1], positions[2]};
  std::array<double, 3> sums{};
  for (std::size_t i = 0; i < positions.size(); i += 3) {
    for (std::size_t axis = 0; axis < 3; ++axis) sums[axis] += positions[i + axis] - origin[axis];
  }
  std::array<double, 3> mean{};
  for (std::size_t axis = 0; axis < 3; ++axis)
    mean[axis] = centroid[axis] = origin[axis] + 3 * sums[axis] / static_cast<double>(positions.size());
  std::array<double, 3> squares{};
  for (std::size_t i = 0; i < positions.size(); i += 3) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double offset = positions[i + axis] -= mean[axis];
      squares[axis] += offset * offset;
    }
  }
  return squares[0] + squares[1] + squares[2];
}

}  // namespace

Trajectories::Trajectories(std::size_t points, std::size_t frames, const Reader& read, unsigned threads)
    : centroids_(3 * frames), centred_(points, 3 * frames), threads_(threads) {
  constexpr std::size_t batch = 8;  // Eight frames fill three whole cache lines of a row.
  const std::size_t batches = (frames + batch - 1) / batch;
  const std::size_t workers = std::min<std::size_t>(thread_count(threads), batches);
  std::vector<double> energies(frames);
  parallel_for(workers, threads, [&](std::size_t worker) {
    Matrix<double> held(std::min(batch, frames), 3 * points);
    for (std::size_t first = worker * batch; first < frames; first += workers * batch) {
      const std::size_t count = std::min(batch, frames - first);
      for (std::size_t i = 0; i < count; ++i) {
        read(first + i, held.row(i));
        energies[first + i] = centre(held.row(i), &centroids_[3 * (first + i)]);
      }
      for (std::size_t point = 0; point < points; ++point) {
        for (std::size_t i = 0; i < count; ++i) {
          for (std::size_t axis = 0; axis < 3; ++axis)
            centred_[point][3 * (first + i) + axis] = held[i][3 * point + axis];
        }
      }
    }
  });
  energy_ = std::accumulate(energies.begin(), energies.end(), 0.0);
}

}  // namespace dynmesh
