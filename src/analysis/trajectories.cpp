#include "analysis/trajectories.hpp"

#include "base/parallel.hpp"

namespace dynmesh {

Trajectories::Trajectories(std::span<const Frame> frames, std::span<const std::uint32_t> vertices,
                           unsigned threads)
    : centroids_(3 * frames.size()), centred_(vertices.size(), 3 * frames.size()), threads_(threads) {
  parallel_for(frames.size(), threads, [&](std::size_t frame) {
    // Summing from one of the vertices stays accurate far from the origin.
    const double* const positions = frames[frame].positions.data();
    const double* const origin = positions + 3 * std::size_t{vertices[0]};
    std::array<double, 3> sums{};
    for (const std::size_t vertex : vertices) {
      for (std::size_t axis = 0; axis < 3; ++axis) sums[axis] += positions[3 * vertex + axis] - origin[axis];
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      centroids_[3 * frame + axis] = origin[axis] + sums[axis] / static_cast<double>(vertices.size());
    }
  });
  constexpr std::size_t tile = 32;
  parallel_for((vertices.size() + tile - 1) / tile, threads, [&](std::size_t index) {
    for (std::size_t frame = 0; frame < frames.size(); ++frame) {
      for (std::size_t row = index * tile; row < std::min((index + 1) * tile, vertices.size()); ++row) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
          centred_[row][3 * frame + axis] =
              frames[frame].positions[3 * std::size_t{vertices[row]} + axis] - centroids_[3 * frame + axis];
        }
      }
    }
  });
}

}  // namespace dynmesh
