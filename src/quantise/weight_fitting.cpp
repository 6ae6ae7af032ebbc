#include "quantise/weight_fitting.hpp"

#include <cmath>

#include "linear_algebra/eigen.hpp"
#include "spatial/sent_weights.hpp"

namespace dynmesh {
namespace {

/// Pulls the weights towards the average where the features say little, which makes them cheap.
constexpr double ridge = 20;
/// Large components are fitted no better than the weights' precision allows, so they count for less.
constexpr double relative_noise = 0.02;

}  // namespace

std::vector<std::int32_t> fit_weights(const Schedule& schedule, const Matrix<float>& features) {
  std::vector<std::int32_t> changes;
  for (const Slot& slot : schedule.slots) {
    if (slot.ring < 2) continue;
    const std::size_t free = slot.ring - 1;
    Matrix<double> normal(free, free);
    std::vector<double> right(free);
    std::vector<double> offsets(free);
    for (std::size_t j = 0; j < features.columns(); ++j) {
      const double first = features[slot.neighbours[0]][j];
      double miss = features[slot.row][j] - first;
      double noise = 0.3;
      for (std::size_t k = 0; k < free; ++k) {
        offsets[k] = features[slot.neighbours[k + 1]][j] - first;
        miss -= offsets[k] / slot.ring;
        noise += std::pow(relative_noise * offsets[k], 2);
      }
      for (std::size_t a = 0; a < free; ++a) {
        right[a] += offsets[a] * miss / noise;
        for (std::size_t b = 0; b < free; ++b) normal[a][b] += offsets[a] * offsets[b] / noise;
      }
    }
    for (std::size_t k = 0; k < free; ++k) normal[k][k] += ridge;
    for (const double change : solve_positive(normal, right)) {
      changes.push_back(std::abs(change) < 16 ? static_cast<std::int32_t>(std::lround(change / weight_unit))
                                              : 0);
    }
  }
  return changes;
}

}  // namespace dynmesh
