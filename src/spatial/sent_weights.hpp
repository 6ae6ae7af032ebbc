// The weighted predictor of Váša and Skala (2010), section 3.3: each vertex's weights travel in the file.
// FROZEN.
#pragma once

#include "entropy/integer_model.hpp"
#include "spatial/schedule.hpp"

namespace dynmesh {

/// The paper's best precision.
inline constexpr float weight_unit = 1.0F / 128;

/// `changes` holds, slot by slot, how far each ring weight but the first is from the average, in units.
/// The first makes the sum 1. It is not used when reading.
template <class Coder>
void code_weights(Coder& coder, Schedule& schedule, std::span<const std::int32_t> changes) {
  std::array<std::array<IntegerModel, 2>, most_neighbours + 1> models;
  std::size_t next = 0;
  schedule.weights.assign(schedule.slots.size(), {});
  for (std::size_t index = 0; index < schedule.slots.size(); ++index) {
    const std::size_t ring = schedule.slots[index].ring;
    Weights& weights = schedule.weights[index];
    weights[0] = static_cast<float>(ring > 0);
    std::int64_t change = 0;
    for (std::size_t k = 1; k < ring; ++k) {
      change = models[ring][k > 1 && change == 0].code_signed(coder, Coder::reading ? 0 : changes[next++]);
      if (change < -4096 || change > 4096) throw_damaged("a weight is out of range");
      weights[k] = 1 / static_cast<float>(ring) + static_cast<float>(change) * weight_unit;
      weights[0] -= weights[k];
    }
  }
}

}  // namespace dynmesh
