// Two ways to learn the weights of a linear prediction. Every sum runs in ascending order of index.
//
// FROZEN: format 1 fixes the constants and the order of operations.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace dynmesh {

template <std::size_t size>
double dot(const std::array<double, size>& a, const std::array<double, size>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

/// A Kalman filter over the weights, which learns from every sample at once.
template <std::size_t size>
class RecursiveFilter {
 public:
  using Vector = std::array<double, size>;

  /// The weights start at 0, each with this variance.
  explicit RecursiveFilter(double variance) {
    for (std::size_t i = 0; i < size; ++i) covariance_[i][i] = variance;
  }

  const Vector& weights() const { return weights_; }

  /// `error` is the target less the prediction from `inputs`, and `noise` its variance at best.
  void learn(const Vector& inputs, double error, double noise) {
    Vector gain{};
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) gain[j] += covariance_[i][j] * inputs[i];
    }
    const double spread = dot(gain, inputs);
    if (!(spread > 0)) return;
    const double inverse = 1 / (spread * steadiness + noise);
    for (std::size_t i = 0; i < size; ++i) {
      const double share = gain[i] * inverse;
      weights_[i] += share * error;
      for (std::size_t j = 0; j < size; ++j) covariance_[i][j] -= share * gain[j];
    }
  }

 private:
  /// Keeps one sample from shrinking a variance to where rounding could make it negative.
  static constexpr double steadiness = 1 + 0x1p-20;

  Vector weights_{};
  std::array<Vector, size> covariance_{};
};

/// Weighted least squares over very many samples, solved now and then.
template <std::size_t size>
class BatchFilter {
 public:
  using Vector = std::array<double, size>;

  double predict(const Vector& inputs) const { return dot(weights_, inputs); }

  void learn(const Vector& inputs, double target, double noise) {
    const double inverse = 1 / noise;
    for (std::size_t i = 0; i < size; ++i) {
      const double share = inputs[i] * inverse;
      moments_[i] += share * target;
      for (std::size_t j = 0; j <= i; ++j) products_[i][j] += share * inputs[j];
    }
    if (++samples_ % period == 0 || (samples_ < period && samples_ % 8 == 0)) solve();
  }

 private:
  /// Samples between solutions, and how much of the past each solution keeps.
  static constexpr std::uint64_t period = 128;
  static constexpr double retention = 0.85;

  /// Gaussian elimination from the last row up, on the lower triangle. The ridge keeps every pivot positive.
  void solve() {
    std::array<Vector, size> matrix = products_;
    Vector right = moments_;
    for (std::size_t i = 0; i < size; ++i) matrix[i][i] += matrix[i][i] * 0x1p-30 + 1;
    for (std::size_t k = size; k-- > 0;) {
      for (std::size_t i = 0; i < k; ++i) {
        const double factor = matrix[k][i] / matrix[k][k];
        right[i] -= factor * right[k];
        for (std::size_t j = 0; j <= i; ++j) matrix[i][j] -= factor * matrix[k][j];
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < i; ++j) right[i] -= matrix[i][j] * weights_[j];
      weights_[i] = right[i] / matrix[i][i];
      moments_[i] *= retention;
      for (double& product : products_[i]) product *= retention;
    }
  }

  Vector weights_{}, moments_{};
  std::array<Vector, size> products_{};
  std::uint64_t samples_ = 0;
};

}  // namespace dynmesh
