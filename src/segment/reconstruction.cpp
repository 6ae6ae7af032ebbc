#include "segment/reconstruction.hpp"

#include "base/invariant.hpp"
#include "base/parallel.hpp"
#include "segment/position_kernels.hpp"

namespace dynmesh {

Reconstruction::Reconstruction(const Layout& layout, std::vector<std::shared_ptr<const PatchFactors>> patches)
    : layout_(layout), patches_(std::move(patches)) {
  DYNMESH_ASSERT(patches_.size() == layout.patches.size());
}

void Reconstruction::model_points(std::size_t frame, Tile& tile, unsigned threads,
                                  std::span<double> points) const {
  const std::size_t frames = tile_frames(layout_.points->count());
  const bool stale = tile.index != frame / frames;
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
    const std::array<double, 3> offset{patch.offsets[3 * frame], patch.offsets[3 * frame + 1],
                                       patch.offsets[3 * frame + 2]};
    if (patches_.size() == 1)
      return interleave_axes(rows[3 * frame - first], rows.stride(), offset, patch.step, points);
    scatter_axes(rows[3 * frame - first], rows.stride(), offset, patch.step, members, points);
  });
}

}  // namespace dynmesh
