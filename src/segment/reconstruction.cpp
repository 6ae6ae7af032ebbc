#include "segment/reconstruction.hpp"

#include "segment/position_kernels.hpp"

namespace dynmesh {

Reconstruction::Reconstruction(const Layout& layout, std::span<const DecodedPatch> patches, double step)
    : layout_(layout), step_(step) {
  for (const DecodedPatch& patch : patches) {
    patches_.push_back(
        {patch.expansion.offsets, converted<float>(patch.expansion.basis), Strips(patch.features)});
  }
}

void Reconstruction::model_points(std::size_t frame, Tile& tile, unsigned threads,
                                  std::span<double> points) const {
  const bool stale = tile.index != frame / tile_frames;
  tile.index = frame / tile_frames;
  for (std::size_t index = 0; index < patches_.size(); ++index) {
    const Factors& patch = patches_[index];
    const std::vector<std::uint32_t>& members = layout_.patches[index].points;
    if (index == tile.rows.size())
      tile.rows.emplace_back(std::min(3 * tile_frames, patch.basis.rows()), members.size());
    Matrix<float>& rows = tile.rows[index];
    const std::size_t first = 3 * tile_frames * *tile.index;
    if (stale)
      patch.features.multiply(patch.basis, first, std::min(rows.rows(), patch.basis.rows() - first), rows,
                              threads);

    const std::array<double, 3> offset{patch.offsets[3 * frame], patch.offsets[3 * frame + 1],
                                       patch.offsets[3 * frame + 2]};
    if (patches_.size() == 1)
      return interleave_axes(rows[3 * frame - first], rows.stride(), offset, step_, points);
    scatter_axes(rows[3 * frame - first], rows.stride(), offset, step_, members, points);
  }
}

}  // namespace dynmesh
