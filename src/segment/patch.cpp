#include "segment/patch.hpp"

#include <cmath>

#include "container/checksum.hpp"

namespace dynmesh {

Matrix<float> PatchReference::known(std::size_t vertices, std::size_t count, double next_step) const {
  Matrix<float> result(vertices, count);
  for (std::size_t row = 0; row < features.rows(); ++row) {
    for (std::size_t k = 0; k < count; ++k) {
      const double value = features[row][k] * (step / next_step);
      result[row][k] = value > -largest_feature ? static_cast<float>(std::min<double>(value, largest_feature))
                                                : -largest_feature;
    }
  }
  return result;
}

Statistics& PatchReference::feature_statistics(const LoopSettings& settings) {
  if (!loop_statistics) loop_statistics = dynmesh::feature_statistics(settings);
  return *loop_statistics;
}

std::uint32_t DecodedPatch::checksum(std::uint32_t seed) const {
  seed = checksum_of<double>(expansion.offsets, seed);
  for (std::size_t row = 0; row < expansion.basis.rows(); ++row)
    seed = checksum_of(expansion.basis.row(row), seed);
  for (std::size_t row = 0; row < features.rows(); ++row) seed = checksum_of(features.row(row), seed);
  return seed;
}

bool DecodedPatch::stays_within(double limit, double step) const {
  std::vector<float> largest(features.columns());
  for (std::size_t row = 0; row < features.rows(); ++row) {
    for (std::size_t k = 0; k < largest.size(); ++k)
      largest[k] = std::max(largest[k], std::abs(features[row][k]));
  }
  for (std::size_t row = 0; row < expansion.basis.rows(); ++row) {
    double steps = 0;
    for (std::size_t k = 0; k < largest.size(); ++k)
      steps += std::abs(expansion.basis[row][k]) * (largest[k] + 1e-9);
    if (!(steps <= 1e27 && std::abs(expansion.offsets[row]) + step * steps <= limit)) return false;
  }
  return true;
}

void DecodedPatch::hand_on(Method method, double step, PatchReference& reference) const {
  reference.features = temporal_model(method).reference_features(expansion, features, known);
  reference.step = step;
}

}  // namespace dynmesh
