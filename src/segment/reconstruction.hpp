// Multiplies decoded features by their bases, which gives each point's position in the model. FROZEN.
#pragma once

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
    std::vector<Matrix<float>> rows;
  };

  /// `layout` must outlive it.
  Reconstruction(const Layout& layout, std::vector<std::shared_ptr<const PatchFactors>> patches);

  /// Frames that are multiplied out together. More read the features less often, and take more memory.
  static std::size_t tile_frames(std::size_t points) { return points > large_mesh ? 4 : 16; }

  /// Each point's position in the temporal model alone.
  void model_points(std::size_t frame, Tile& tile, unsigned threads, std::span<double> points) const;

 private:
  /// From this many points on, one frame is worth sharing among threads.
  static constexpr std::size_t large_mesh = 1 << 16;

  const Layout& layout_;
  std::vector<std::shared_ptr<const PatchFactors>> patches_;
};

}  // namespace dynmesh
