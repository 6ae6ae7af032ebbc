// The encoder's side of the closed loop: which index each residual gets.
#pragma once

#include <functional>

#include "spatial/closed_loop.hpp"

namespace dynmesh {

/// The `bit_price` that suits the trellis, whose step is the coarser.
inline constexpr float trellis_bit_price = 0.04F;

struct Quantisation {
  /// Squared error, in steps, that one bit is worth.
  float bit_price = 0;
  /// Each row also aims at this share of its ring's mean error, which makes the error smooth.
  float feedback = 0;
  /// If set, it fills one row of `shifts` for each row of a batch, to be added to that row's targets.
  std::function<void(std::size_t batch, const Matrix<float>& decoded, Matrix<float>& shifts)> steer = {};
};

/// What a pass looked like, for choosing the next one's rank and targets.
struct Trace {
  std::vector<double> bits;  ///< Per component.
  // The rest is filled only if `detailed` is set.
  bool detailed = false;
  Matrix<float> forecasts;
  Matrix<float> scales;  ///< Expected magnitude of the residual, in steps.
  Matrix<float> steps;
  std::vector<Weights> weights;  ///< Per slot.
};

/// Writes rows that come close to `targets`, and returns them as the decoder will have them. The known
/// columns of `targets` are taken as they are.
Matrix<float> encode_rows(RangeEncoder& coder, const Loop& loop, Statistics& statistics,
                          const Matrix<float>& targets, const Quantisation& quantisation, Trace& trace);

}  // namespace dynmesh
