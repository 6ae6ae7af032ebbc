// Multiplies decoded features by their bases, which gives each point's position in the model. FROZEN.
#pragma once

#include <functional>

#include "base/product.hpp"
#include "segment/layout.hpp"
#include "segment/patch.hpp"

namespace dynmesh {

/// A decoded patch, in the form that multiplies out quickly.
struct PatchFactors {
  PatchFactors(const DecodedPatch& patch, double patch_step)
      : offsets(patch.expansion.offsets),
        basis(converted<float>(patch.expansion.basis)),
        features(patch.features),
        step(patch_step) {}

  std::vector<double> offsets;
  Matrix<float> basis;
  Strips features;
  double step;
};

class Reconstruction {
 public:
  /// One thread's working space, which holds a few frames.
  struct Tile {
    std::optional<std::size_t> index;
    std::size_t next = 0;  ///< The frame after the one that was asked for last.
    std::vector<Matrix<float>> rows;
  };

  /// `layout` must outlive it.
  Reconstruction(const Layout& layout, std::vector<std::shared_ptr<const PatchFactors>> patches);

  /// Frames that are multiplied out together. More read the features less often, and take more memory.
  static std::size_t tile_frames(std::size_t points) { return points > large_mesh ? 4 : 16; }

  /// Each point's position in the temporal model alone.
  void model_points(std::size_t frame, Tile& tile, unsigned threads, std::span<double> points) const;
  /// The same as floats, after rounding to multiples of 1 / `scale` unless that is 0.
  void model_points(std::size_t frame, Tile& tile, unsigned threads, double scale,
                    std::span<float> points) const;

 private:
  /// Takes a patch, some of its points, and their three rows of the product, `stride` apart.
  using Scatter = std::function<void(const PatchFactors& patch, std::span<const std::uint32_t> members,
                                     const float* rows, std::size_t stride)>;

  /// From this many points on, one frame is worth sharing among threads.
  static constexpr std::size_t large_mesh = 1 << 16;

  void multiply(std::size_t frame, Tile& tile, unsigned threads, const Scatter& scatter) const;
  /// For a frame out of order, whose neighbours are unlikely to be wanted.
  void multiply_alone(std::size_t frame, unsigned threads, const Scatter& scatter) const;

  const Layout& layout_;
  std::vector<std::shared_ptr<const PatchFactors>> patches_;
};

}  // namespace dynmesh
