#include "codec/reconstruction.hpp"

#include <cmath>

#include "base/exact_math.hpp"
#include "base/product.hpp"

namespace dynmesh {

void Rounding::apply(std::span<double> values) const {
  if (to_float) {
    for (double& value : values) value = static_cast<float>(value);
  } else if (decimals) {
    const double scale = power_of_ten(*decimals);
    for (double& value : values) value = round_even(value * scale) / scale;
  }
}

Reconstruction::Reconstruction(const Layout& layout, std::span<const DecodedPatch> patches, double step)
    : layout_(layout), step_(step) {
  for (const DecodedPatch& patch : patches) {
    patches_.push_back(
        {patch.expansion.offsets, converted<float>(patch.expansion.basis), transposed(patch.features)});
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
      product_rows(patch.basis, first, std::min(rows.rows(), patch.basis.rows() - first), patch.features,
                   rows, threads);

    const float* const x = rows[3 * frame - first];
    const float* const y = x + rows.stride();
    const float* const z = y + rows.stride();
    const std::array<double, 3> offset{patch.offsets[3 * frame], patch.offsets[3 * frame + 1],
                                       patch.offsets[3 * frame + 2]};
    const auto place = [&, step = step_](std::size_t member, std::size_t point) {
      points[3 * point] = offset[0] + step * x[member];
      points[3 * point + 1] = offset[1] + step * y[member];
      points[3 * point + 2] = offset[2] + step * z[member];
    };
    if (patches_.size() == 1) {  // Without the look-up the loop vectorises.
      for (std::size_t member = 0; member < members.size(); ++member) place(member, member);
    } else {
      for (std::size_t member = 0; member < members.size(); ++member) place(member, members[member]);
    }
  }
}

void Reconstruction::spread(std::span<const double> points, std::span<double> vertices) const {
  // Backwards, so that the two spans may start at the same place.
  for (std::size_t vertex = layout_.point_of.size(); vertex-- > 0;) {
    const std::size_t point = layout_.point_of[vertex];
    for (std::size_t axis = 0; axis < 3; ++axis) vertices[3 * vertex + axis] = points[3 * point + axis];
  }
}

}  // namespace dynmesh
