#include "segment/reconstruction.hpp"

#include "base/invariant.hpp"
#include "base/parallel.hpp"
#include "segment/position_kernels.hpp"

namespace dynmesh {
namespace {

/// The products for this many points stay in the first cache until they are scattered.
constexpr std::size_t block_points = 16 * Strips::width;

std::array<double, 3> offset_at(const PatchFactors& patch, std::size_t frame) {
  return {patch.offsets[3 * frame], patch.offsets[3 * frame + 1], patch.offsets[3 * frame + 2]};
}

}  // namespace

Reconstruction::Reconstruction(const Layout& layout, std::vector<std::shared_ptr<const PatchFactors>> patches)
    : layout_(layout), patches_(std::move(patches)) {
  DYNMESH_ASSERT(patches_.size() == layout.patches.size());
}

void Reconstruction::model_points(std::size_t frame, Tile& tile, unsigned threads,
                                  std::span<double> points) const {
  multiply(frame, tile, threads,
           [&](const PatchFactors& patch, auto members, const float* rows, std::size_t stride) {
             if (3 * members.size() == points.size())
               return interleave_axes(rows, stride, offset_at(patch, frame), patch.step, points);
             scatter_axes(rows, stride, offset_at(patch, frame), patch.step, members, points);
           });
}

void Reconstruction::model_points(std::size_t frame, Tile& tile, unsigned threads, double scale,
                                  std::span<float> points) const {
  multiply(frame, tile, threads,
           [&](const PatchFactors& patch, auto members, const float* rows, std::size_t stride) {
             scatter_axes(rows, stride, offset_at(patch, frame), patch.step, scale, members, points);
           });
}

void Reconstruction::multiply(std::size_t frame, Tile& tile, unsigned threads, const Scatter& scatter) const {
  const std::size_t frames = tile_frames(layout_.points->count());
  const bool stale = tile.index != frame / frames;
  // Threads that share a segment each jump from the end of one tile to the start of another.
  const bool finished_tile = tile.index && tile.next == frames * (*tile.index + 1);
  const bool in_order = frame == tile.next || (finished_tile && frame % frames == 0);
  tile.next = frame + 1;
  if (stale && !in_order) return multiply_alone(frame, threads, scatter);
  tile.index = frame / frames;
  tile.rows.resize(patches_.size());
  const std::size_t first = 3 * frames * (frame / frames);
  const bool by_patch = layout_.points->count() > large_mesh && patches_.size() > 1;
  parallel_for(patches_.size(), by_patch ? threads : 1, [&](std::size_t index) {
    const PatchFactors& patch = *patches_[index];
    const std::vector<std::uint32_t>& members = layout_.patches[index].points;
    Matrix<float>& rows = tile.rows[index];
    if (rows.rows() == 0) rows = Matrix<float>(std::min(3 * frames, patch.basis.rows()), members.size());
    if (stale) {
      patch.features.multiply(patch.basis, first, std::min(rows.rows(), patch.basis.rows() - first), rows,
                              by_patch ? 1 : threads);
    }
    scatter(patch, members, rows[3 * frame - first], rows.stride());
  });
}

void Reconstruction::multiply_alone(std::size_t frame, unsigned threads, const Scatter& scatter) const {
  parallel_for(patches_.size(), layout_.points->count() > large_mesh ? threads : 1, [&](std::size_t index) {
    const PatchFactors& patch = *patches_[index];
    const std::span<const std::uint32_t> members = layout_.patches[index].points;
    Matrix<float> block(3, block_points);
    for (std::size_t first = 0; first < members.size(); first += block_points) {
      patch.features.multiply_block(patch.basis, 3 * frame, first, block);
      scatter(patch, members.subspan(first, std::min(block_points, members.size() - first)), block[0],
              block.stride());
    }
  });
}

}  // namespace dynmesh
