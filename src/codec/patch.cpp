#include "codec/patch.hpp"

#include "format/checksum.hpp"

namespace dynmesh {

Matrix<float> PatchMemory::known(std::size_t vertices, std::size_t count, double next_step) const {
  Matrix<float> result(vertices, count);
  for (std::size_t row = 0; row < past.rows(); ++row) {
    for (std::size_t k = 0; k < count; ++k) {
      const double value = past[row][k] * (step / next_step);
      result[row][k] = value > -largest_feature ? static_cast<float>(std::min<double>(value, largest_feature))
                                                : -largest_feature;
    }
  }
  return result;
}

Statistics& PatchMemory::feature_statistics(const LoopTools& tools) {
  if (!features) features = trained_statistics(feature_profile(tools));
  return *features;
}

std::uint32_t DecodedPatch::checksum(std::uint32_t seed) const {
  seed = checksum_of<double>(expansion.offsets, seed);
  for (std::size_t row = 0; row < expansion.basis.rows(); ++row)
    seed = checksum_of(expansion.basis.row(row), seed);
  for (std::size_t row = 0; row < features.rows(); ++row) seed = checksum_of(features.row(row), seed);
  return seed;
}

void DecodedPatch::remember(Method method, double step, PatchMemory& memory) const {
  memory.past = carried_features(method, expansion, features, known);
  memory.step = step;
}

}  // namespace dynmesh
