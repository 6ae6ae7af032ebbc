// Multiplies decoded features by their bases, which gives each point's position in the model. FROZEN.
#pragma once

#include "base/product.hpp"
#include "segment/layout.hpp"
#include "segment/patch.hpp"

namespace dynmesh {

class Reconstruction {
 public:
  /// Frames that are multiplied out together, which reads the features less often.
  static constexpr std::size_t tile_frames = 16;

  /// One thread's working space.
  struct Tile {
    std::optional<std::size_t> index;
    std::vector<Matrix<float>> rows;
  };

  /// `layout` must outlive it.
  Reconstruction(const Layout& layout, std::span<const DecodedPatch> patches, double step);

  /// Each point's position in the temporal model alone.
  void model_points(std::size_t frame, Tile& tile, unsigned threads, std::span<double> points) const;

 private:
  struct Factors {
    std::vector<double> offsets;
    Matrix<float> basis;
    Strips features;
  };

  const Layout& layout_;
  std::vector<Factors> patches_;
  double step_;
};

}  // namespace dynmesh
