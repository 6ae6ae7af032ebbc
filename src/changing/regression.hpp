// A linear predictor that both sides fit to what has been decoded so far, so no weight is sent. FROZEN.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace dynmesh::changing {

template <std::size_t Count>
class Regression {
 public:
  using Inputs = std::array<double, Count>;

  double predict(const Inputs& inputs) const {
    double sum = 0;
    for (std::size_t i = 0; i < Count; ++i) sum += weights_[i] * inputs[i];
    return sum;
  }

  /// `weight` is the inverse of the variance that was expected.
  void learn(const Inputs& inputs, double target, double weight) {
    if (++seen_ > settled && seen_ % settled_stride != 0) return;
    for (std::size_t i = 0; i < Count; ++i) {
      const double weighted = weight * inputs[i];
      if (weighted == 0) continue;
      for (std::size_t j = 0; j <= i; ++j) products_[i][j] += weighted * inputs[j];
      targets_[i] += weighted * target;
    }
    if (++samples_ < next_fit_) return;
    fit();
    if (samples_ >= memory) forget();
    next_fit_ = samples_ + 4 + samples_ / 8;
  }

 private:
  /// After this many samples only some are used, which saves time. The stride is prime to every row's width.
  static constexpr std::uint64_t settled = 8192;
  static constexpr std::uint64_t settled_stride = 5;
  /// At this many samples the old ones come to count half. More is steadier, and follows a change later.
  static constexpr std::uint32_t memory = 4096;
  /// Pulls the weights to 0 as strongly as this many samples would.
  static constexpr double prior_samples = 2;

  void forget() {
    samples_ /= 2;
    for (std::size_t i = 0; i < Count; ++i) {
      for (double& product : products_[i]) product /= 2;
      targets_[i] /= 2;
    }
  }

  /// Gaussian elimination on the lower triangle. An input that has always been 0 gets no weight.
  void fit() {
    std::array<Inputs, Count> matrix = products_;
    Inputs right = targets_;
    for (std::size_t i = 0; i < Count; ++i) matrix[i][i] *= 1 + prior_samples / samples_;
    for (std::size_t k = 0; k < Count; ++k) {
      for (std::size_t i = k + 1; i < Count && matrix[k][k] > 0; ++i) {
        const double factor = matrix[i][k] / matrix[k][k];
        for (std::size_t j = k + 1; j <= i; ++j) matrix[i][j] -= factor * matrix[j][k];
        right[i] -= factor * right[k];
      }
    }
    for (std::size_t k = Count; k-- > 0;) {
      for (std::size_t i = k + 1; i < Count; ++i) right[k] -= matrix[i][k] * weights_[i];
      const double weight = matrix[k][k] > 0 ? right[k] / matrix[k][k] : 0;
      constexpr double largest = 16;
      weights_[k] = weight >= -largest && weight <= largest ? weight : 0;
    }
  }

  Inputs weights_{};
  std::array<Inputs, Count> products_{};
  Inputs targets_{};
  std::uint64_t seen_ = 0;
  std::uint32_t samples_ = 0;
  std::uint32_t next_fit_ = 8;
};

}  // namespace dynmesh::changing
