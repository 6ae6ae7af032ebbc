// From decoded features to positions. The encoder measures its error on exactly this.
#pragma once

#include "base/product.hpp"
#include "segment/layout.hpp"
#include "segment/patch.hpp"
#include "segment/touch_ups.hpp"

namespace dynmesh {

/// Positions keep the kind of number that they were read as.
struct Rounding {
  bool to_float = false;
  std::optional<int> decimals;

  void apply(std::span<double> values) const;
  /// The other way in which a writer may round what `apply` gave.
  Rounding converted() const { return {!to_float, decimals}; }
};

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

  /// Copies each point's position to its vertices.
  void spread(std::span<const double> points, std::span<double> vertices) const;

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
