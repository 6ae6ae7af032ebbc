// Codes basis trajectories, after Váša and Skala, "COBRA: compression of the basis for PCA represented
// animations" (2009). The caller scales each column by its importance, so that one step gives each vector
// its own precision. The rows then go through the same closed loop as vertices do.
#pragma once

#include "spatial/batch_predictor.hpp"
#include "temporal/expansion.hpp"

namespace dynmesh {

/// Rows are frames, each predicted from the frames around it, or their discrete cosine transform.
enum class BasisDomain : std::uint8_t { time, frequency };

class BasisLoop {
 public:
  BasisLoop(BasisDomain domain, bool trellis, std::size_t frames);

  Loop loop() const { return {schedule_, tools_}; }
  /// Starts the statistics of this domain if they have not been used yet.
  Statistics& statistics(BasisStatistics& all) const;

  Matrix<float> to_domain(const Matrix<double>& basis) const;
  Matrix<double> from_domain(const Matrix<float>& coded) const;

 private:
  BasisDomain domain_;
  LoopTools tools_;
  Schedule schedule_;
  Matrix<double> cosines_;  ///< [frequency][frame].
};

Matrix<double> decode_basis(RangeDecoder& coder, std::size_t frames, std::size_t columns,
                            BasisStatistics& statistics);

}  // namespace dynmesh
