#include "encode/search/patch_error.hpp"

#include "base/parallel.hpp"
#include "base/product.hpp"
#include "base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encode/search/patch_error.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

/// A plain loop for the compiler to vectorise. Its eight sums are added in the same order on any processor.
double trajectory_error(const float* steps, const double* offsets, double step, const double* centroids,
                        const double* centred, std::size_t count, bool to_float) {
  constexpr std::size_t lanes = 8;
  double sums[lanes] = {};
  const auto add = [&](std::size_t lane, std::size_t i, double decoded) HWY_ATTR {
    const double miss = decoded - centroids[i] - centred[i];
    sums[lane] += miss * miss;
  };
  std::size_t i = 0;
  for (; to_float && i + lanes <= count; i += lanes) {
    for (std::size_t j = 0; j < lanes; ++j)
      add(j, i + j, static_cast<float>(offsets[i + j] + step * steps[i + j]));
  }
  for (; i + lanes <= count; i += lanes) {
    for (std::size_t j = 0; j < lanes; ++j) add(j, i + j, offsets[i + j] + step * steps[i + j]);
  }
  for (; i < count; ++i) {
    const double decoded = offsets[i] + step * steps[i];
    add(0, i, to_float ? static_cast<float>(decoded) : decoded);
  }
  return ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dynmesh {

PatchError patch_error(const OpenPatch& patch, const DecodedPatch& decoded, double step, bool to_float) {
  constexpr std::size_t tile_points = 48;
  constexpr std::size_t task_points = 32 * tile_points;
  const Trajectories& trajectories = patch.trajectories;
  const std::size_t points = trajectories.vertices();
  const std::size_t rows = trajectories.centroids().size();
  // This is the decoder's product with its factors swapped, which gives the same bits.
  const Strips basis(converted<float>(decoded.expansion.basis));
  auto* const kernel = DYNMESH_KERNEL(trajectory_error);
  std::vector<PatchError> parts((points + task_points - 1) / task_points);
  parallel_for(parts.size(), trajectories.threads(), [&](std::size_t task) {
    Matrix<float> tile(tile_points, rows);
    for (std::size_t point = task * task_points; point < std::min(points, (task + 1) * task_points);
         ++point) {
      if (point % tile_points == 0)
        basis.multiply(decoded.features, point, std::min(tile_points, points - point), tile, 1);
      const double error =
          kernel(tile[point % tile_points], decoded.expansion.offsets.data(), step,
                 trajectories.centroids().data(), trajectories.centred()[point], rows, to_float);
      const double weight = patch.weights[point];
      (weight < 0 ? parts[task].pinned : parts[task].moving) += std::abs(weight) * error;
    }
  });
  PatchError sum;
  for (const PatchError& part : parts) sum = {sum.moving + part.moving, sum.pinned + part.pinned};
  return sum;
}

}  // namespace dynmesh
#endif
