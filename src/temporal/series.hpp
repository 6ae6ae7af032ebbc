// Closed-loop linear predictive coding (LPC) of one number over time, in double precision: a model may
// travel more steps than a float can count. Values are in steps.
// FROZEN.
#pragma once

#include <span>
#include <vector>

#include "entropy/residual_model.hpp"

namespace dynmesh {

/// Predicts the next change from the last few changes.
struct Lpc {
  static constexpr std::size_t most_weights = 6;
  static constexpr double unit = 64;

  bool enabled = true;  ///< If not, the prediction is 0.
  std::vector<std::int64_t> weights;

  double predict(std::span<const double> past) const {
    if (!enabled || past.empty()) return 0;
    double sum = past.back();
    for (std::size_t lag = 1; lag <= weights.size() && lag < past.size(); ++lag) {
      sum += static_cast<double>(weights[lag - 1]) / unit *
             (past[past.size() - lag] - past[past.size() - lag - 1]);
    }
    return sum;
  }
};

/// The running size of one series' residuals.
class ResidualScale {
 public:
  ResidualModel::Context context() const { return ResidualModel::context(rough_log2(mean_ + 0.01F)); }
  /// Until a residual has been seen there is no scale.
  bool started() const { return seen_ > 0; }

  void add(std::int64_t residual) {
    const float magnitude = std::min(std::abs(static_cast<float>(residual)), 3e7F);
    // The first residuals, made with little history, are far larger than the rest.
    mean_ = seen_ < 3 ? magnitude + 0.5F : mean_ + (magnitude - mean_) * 0.2F;
    seen_ += seen_ < 3;
  }

 private:
  float mean_ = 0;
  int seen_ = 0;
};

/// The adaptive state that all series of a stream share.
class SeriesCoder {
 public:
  /// Keeps every value, and so every residual, inside what a double counts exactly.
  static constexpr double largest = 1e15;

  template <class Coder>
  void code_lpc(Coder& coder, Lpc& lpc) {
    const std::uint32_t kind =
        kinds_.code_at_most(coder, lpc.enabled + lpc.weights.size(), Lpc::most_weights + 1, "an LPC order");
    lpc.enabled = kind > 0;
    lpc.weights.resize(kind - lpc.enabled);
    for (std::int64_t& weight : lpc.weights) weight = weights_.code_signed(coder, weight);
  }

  /// Returns the decoded value.
  template <class Coder>
  double code_value(Coder& coder, ResidualScale& scale, double prediction, double value) {
    prediction = std::clamp(prediction, -largest, largest);
    std::int64_t residual = 0;
    if constexpr (!Coder::reading)
      residual = static_cast<std::int64_t>(round_even(std::clamp(value, -largest, largest) - prediction));
    residual = scale.started() ? residuals_.code(coder, scale.context(), residual)
                               : firsts_.code_signed(coder, residual);
    scale.add(residual);
    return prediction + static_cast<double>(residual);
  }

  /// Replaces `values` with what the decoder gets.
  template <class Coder>
  void code_series(Coder& coder, Lpc lpc, std::span<double> values) {
    code_lpc(coder, lpc);
    ResidualScale scale;
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = code_value(coder, scale, lpc.predict(values.first(i)), values[i]);
    }
  }

 private:
  IntegerModel kinds_;
  IntegerModel weights_;
  IntegerModel firsts_;
  ResidualModel residuals_;
};

/// Several series of one length, each with its predictor.
struct SeriesSet {
  std::vector<std::vector<double>> values;
  std::vector<Lpc> predictors;

  SeriesSet() = default;
  SeriesSet(std::size_t count, std::size_t length)
      : values(count, std::vector<double>(length)), predictors(count) {}

  template <class Coder>
  void code(Coder& coder, SeriesCoder& series) {
    for (std::size_t i = 0; i < values.size(); ++i) series.code_series(coder, predictors[i], values[i]);
  }
};

}  // namespace dynmesh
