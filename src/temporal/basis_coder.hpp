// Codes basis trajectories, after Váša and Skala, "COBRA: compression of the basis for PCA represented
// animations" (2009). The caller scales each column by its importance, so that one step gives each vector
// its own precision. The rows then go through the same closed loop as vertices do.
// FROZEN.
#pragma once

#include "spatial/batch_predictor.hpp"
#include "temporal/expansion.hpp"

namespace dynmesh {

/// Rows are frames, each predicted from the frames around it, or their discrete cosine transform.
enum class BasisDomain : std::uint8_t { time, frequency };

/// In half octaves above the step.
inline constexpr std::uint8_t coarsest_basis_row = 12;

class BasisLoop {
 public:
  BasisLoop(BasisDomain domain, ResidualCoding coding, std::size_t frames, std::size_t width);

  Loop loop() const { return {schedule_, settings_, 0, coarseness_, 0.5F}; }

  /// Sets how much coarser than the step each row is; `coarseness` is not used when reading.
  template <class Coder>
  void code_coarseness(Coder& coder, std::span<const std::uint8_t> coarseness) {
    coarseness_.assign(schedule_.slots.size(), 0);
    if (!coder.bits(1,
                    std::any_of(coarseness.begin(), coarseness.end(), [](int value) { return value > 0; })))
      return;
    std::array<IntegerModel, 2> models;
    int last = 0;
    for (const Slot& slot : schedule_.slots) {
      const std::int64_t change =
          models[last > 0].code_signed(coder, Coder::reading ? 0 : coarseness[slot.row] - last);
      if (change < -last || change > coarsest_basis_row - last)
        throw_damaged("a basis row's step is out of range");
      last += static_cast<int>(change);
      coarseness_[slot.row] = static_cast<std::uint8_t>(last);
    }
  }

  /// Starts the statistics of this domain if they have not been used yet.
  Statistics& statistics(BasisStatistics& all) const;

  Matrix<float> to_domain(const Matrix<double>& basis) const;
  Matrix<double> from_domain(const Matrix<float>& coded) const;

 private:
  BasisDomain domain_;
  std::size_t width_;
  LoopSettings settings_;
  Schedule schedule_;
  std::vector<std::uint8_t> coarseness_;
  Matrix<double> cosines_;  ///< [frequency][frame].
};

Matrix<double> decode_basis(RangeDecoder& coder, const ModelShape& shape, std::size_t columns,
                            BasisStatistics& statistics);

}  // namespace dynmesh
