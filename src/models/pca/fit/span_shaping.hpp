// The decoder uses only the span of a basis, so an error that stays inside that span is nearly free.
// Early rows therefore get coarse steps, and later rows are aimed so as to turn the error made so far
// into the span. This is Babai's nearest-plane rule for the metric I - Q D Q'.
#pragma once

#include "quantise/row_encoder.hpp"

namespace dynmesh {

class SpanShaper {
 public:
  /// The columns of `targets` from `first` on are orthogonal, and as long as their features, in steps.
  /// `vertices` tells how much it costs when those features leak into each other.
  SpanShaper(const Schedule& schedule, const Matrix<float>& targets, std::size_t first, double vertices);

  /// Per row, how many half octaves its step may grow.
  const std::vector<std::uint8_t>& coarseness() const { return coarseness_; }

  /// For `Quantisation::steer`. Batches must come in order.
  void steer(std::size_t batch, const Matrix<float>& decoded, Matrix<float>& shifts);

  /// The squared error of `decoded` that counts.
  double harm(const Matrix<float>& decoded) const;

 private:
  Matrix<double> rows_of(const Matrix<double>& matrix, std::size_t batch) const;

  const Schedule& schedule_;
  const Matrix<float>& targets_;
  Matrix<double> directions_;  ///< Q times the square root of D.
  Matrix<double> gains_;       ///< Per row, how its target follows `drift_`.
  Matrix<double> drift_;       ///< Per direction and column, the error made so far.
  std::vector<std::uint8_t> coarseness_;
};

}  // namespace dynmesh
