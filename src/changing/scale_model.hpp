// How far off a prediction is likely to be. It learns a linear model of the logarithm of that distance.
// FROZEN.
#pragma once

#include <algorithm>
#include <array>

#include "base/exact_math.hpp"

namespace dynmesh::changing {

class ScaleModel {
 public:
  /// Lengths that go with the error, such as the errors nearby. The first is the best guess by itself.
  using Hints = std::array<double, 6>;

  double expect(const Hints& hints) {
    const float first = log_of(hints[0]);
    float sum = first + weights_[0];
    for (std::size_t i = 1; i < hints.size(); ++i) {
      const float ratio = hints[i] > 0 ? log_of(hints[i]) - first : means_[i];
      means_[i] += (ratio - means_[i]) / static_cast<float>(std::min(seen_ + 1, 256U));
      inputs_[i] = std::clamp(ratio - means_[i], -4.0F, 4.0F);
      sum += weights_[i] * inputs_[i];
    }
    return expected_ = rough_exp2(std::clamp(sum, -100.0F, 100.0F));
  }

  /// A step up the gradient of a Laplace distribution's likelihood.
  void learn(double error) {
    seen_ += seen_ < 1U << 20;
    const float rate = least_rate + first_rate / (1 + static_cast<float>(seen_) / 32);
    const float change = rate * static_cast<float>(std::min(error / expected_, 5.0) - 1);
    for (std::size_t i = 0; i < weights_.size(); ++i) weights_[i] += change * inputs_[i];
  }

 private:
  // Higher rates learn sooner and wander more.
  static constexpr float first_rate = 0.05F;
  static constexpr float least_rate = 0.002F;

  static float log_of(double length) {
    return rough_log2(static_cast<float>(std::clamp(length, 1e-30, 1e30)));
  }

  std::array<float, 6> weights_{0, 0.3F, 0.1F, 0.1F, 0.1F, 0.1F};
  std::array<float, 6> inputs_{1};
  std::array<float, 6> means_{};
  std::uint32_t seen_ = 0;
  double expected_ = 1;
};

}  // namespace dynmesh::changing
