#include "analysis/trajectories.hpp"

#include <array>
#include <numeric>

#include "base/fixed_width.hpp"
#include "base/parallel.hpp"

namespace dynmesh {
namespace {

/// Subtracts the centroid, which it stores, and returns the sum of squares that is left.
template <std::size_t width>
double centre(std::span<double> positions, double* centroid) {
  // Summing from one of the points stays accurate far from the origin.
  std::array<double, width> origin{};
  std::copy_n(positions.begin(), width, origin.begin());
  std::array<double, width> sums{};
  for (std::size_t i = 0; i < positions.size(); i += width) {
    for (std::size_t axis = 0; axis < width; ++axis) sums[axis] += positions[i + axis] - origin[axis];
  }
  std::array<double, width> mean{};
  for (std::size_t axis = 0; axis < width; ++axis)
    mean[axis] = centroid[axis] = origin[axis] + width * sums[axis] / static_cast<double>(positions.size());
  std::array<double, width> squares{};
  for (std::size_t i = 0; i < positions.size(); i += width) {
    for (std::size_t axis = 0; axis < width; ++axis) {
      const double offset = positions[i + axis] -= mean[axis];
      squares[axis] += offset * offset;
    }
  }
  return std::accumulate(squares.begin(), squares.end(), 0.0);
}

}  // namespace

Trajectories::Trajectories(std::size_t points, std::size_t frames, const Reader& read, unsigned threads,
                           std::size_t width)
    : centroids_(width * frames), centred_(points, width * frames), threads_(threads), width_(width) {
  constexpr std::size_t batch = 8;  // Eight frames fill whole cache lines of a row.
  const std::size_t batches = (frames + batch - 1) / batch;
  const std::size_t workers = std::min<std::size_t>(thread_count(threads), batches);
  std::vector<double> energies(frames);
  const auto gather = [&](std::size_t worker, auto axes) {
    Matrix<double> held(std::min(batch, frames), axes * points);
    for (std::size_t first = worker * batch; first < frames; first += workers * batch) {
      const std::size_t count = std::min(batch, frames - first);
      for (std::size_t i = 0; i < count; ++i) {
        read(first + i, held.row(i));
        energies[first + i] = centre<axes()>(held.row(i), &centroids_[axes * (first + i)]);
      }
      for (std::size_t point = 0; point < points; ++point) {
        for (std::size_t i = 0; i < count; ++i) {
          for (std::size_t axis = 0; axis < axes; ++axis)
            centred_[point][axes * (first + i) + axis] = held[i][axes * point + axis];
        }
      }
    }
  };
  parallel_for(workers, threads,
               [&](std::size_t worker) { with_width(width, [&](auto axes) { gather(worker, axes); }); });
  energy_ = std::accumulate(energies.begin(), energies.end(), 0.0);
}

}  // namespace dynmesh
