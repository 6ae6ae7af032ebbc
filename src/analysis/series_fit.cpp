#include "analysis/series_fit.hpp"

#include "linear_algebra/eigen.hpp"
#include "temporal/offsets.hpp"

namespace dynmesh {
namespace {

/// Least squares, allowing for the quantisation noise that the closed loop will feed back.
Lpc least_squares_lpc(std::span<const double> values, std::size_t order) {
  Matrix<double> normal(order, order);
  std::vector<double> right(order);
  const auto change = [&](std::size_t at) { return values[at] - values[at - 1]; };
  for (std::size_t at = order + 1; at < values.size(); ++at) {
    for (std::size_t a = 0; a < order; ++a) {
      right[a] += change(at - 1 - a) * change(at) - (a == 0 ? 1.0 / 12 : 0);
      for (std::size_t b = 0; b < order; ++b) {
        normal[a][b] += change(at - 1 - a) * change(at - 1 - b) + (a == b                     ? 2.0
                                                                   : a + 1 == b || b + 1 == a ? -1.0
                                                                                              : 0.0) /
                                                                      12;
      }
    }
  }
  Lpc lpc;
  double carry = 0;  // Rounding errors that cancel leave slow motion well predicted.
  for (const double weight : solve_positive(normal, right)) {
    const double wanted = (std::abs(weight) < 100 ? weight : 0) * Lpc::unit + carry;
    lpc.weights.push_back(std::llround(wanted));
    carry = wanted - static_cast<double>(lpc.weights.back());
  }
  return lpc;
}

double estimated_bits(const Lpc& lpc, std::span<const double> values) {
  constexpr double bits_per_weight = 9;
  std::vector<double> decoded;
  double bits = bits_per_weight * static_cast<double>(lpc.weights.size());
  for (const double value : values) {
    const double prediction = lpc.predict(decoded);
    const double residual = std::nearbyint(value - prediction);
    decoded.push_back(prediction + residual);
    bits += std::log2(1 + 2 * std::abs(residual));
  }
  return bits;
}

}  // namespace

void fit_predictors(SeriesSet& set) {
  for (std::size_t i = 0; i < set.values.size(); ++i) {
    const std::vector<double>& values = set.values[i];
    Lpc& best = set.predictors[i] = {.enabled = false, .weights = {}};
    double least = estimated_bits(best, values);
    for (std::size_t order = 0; order <= Lpc::most_weights && 2 * order < values.size(); ++order) {
      const Lpc lpc = order == 0 ? Lpc{} : least_squares_lpc(values, order);
      const double bits = estimated_bits(lpc, values);
      if (bits >= least) continue;
      best = lpc;
      least = bits;
    }
  }
}

std::vector<double> encode_offsets(RangeEncoder& coder, SeriesCoder& series, const ModelShape& shape,
                                   std::span<const double> centroids) {
  SeriesSet axes(shape.width, shape.frames);
  for (std::size_t row = 0; row < centroids.size(); ++row)
    axes.values[row % shape.width][row / shape.width] = centroids[row] / offset_step(shape);
  fit_predictors(axes);
  return code_offsets(coder, series, shape, axes);
}

}  // namespace dynmesh
