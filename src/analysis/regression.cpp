#include "analysis/regression.hpp"

#include <cmath>

#include "linear_algebra/eigen.hpp"

#include "base/product.hpp"
#include "temporal/expansion.hpp"

namespace dynmesh {
namespace {

constexpr std::size_t usual_count = 16;
constexpr std::size_t count_stride = 8;

/// What the columns from `count` on explained returns to the rest.
void keep_first(Regression& regression, std::size_t count) {
  const Matrix<double>& all = regression.trajectories;
  add_to(regression.rest, gram(transposed(columns_of(all, count, all.columns() - count))));
  regression.trajectories = columns_of(all, 0, count);
}

/// Good only for comparing counts.
double estimated_bits(const Regression& regression, double vertices, double budget) {
  // What prediction leaves of a feature's bits and of a trajectory's, and the price of a feature's time.
  constexpr double feature_share = 0.06;
  constexpr double trajectory_share = 0.6;
  constexpr double known_bits = 0.02;
  const double noise = 4 * budget / static_cast<double>(regression.rest.rows());
  const double step = std::sqrt(12 * noise / vertices);
  Matrix<double> raised = converted<double>(regression.rest, 1 / noise);
  for (std::size_t i = 0; i < raised.rows(); ++i) raised[i][i] += 1;
  double bits = vertices * (feature_share * log2_determinant(raised) / 2 +
                            known_bits * static_cast<double>(regression.trajectories.columns()));
  for (std::size_t row = 0; row < regression.trajectories.rows(); ++row) {
    for (const double value : regression.trajectories.row(row))
      bits += trajectory_share * std::log2(1 + std::abs(value) / step);
  }
  return bits;
}

Regression best_count(Regression fewer, double vertices, double budget) {
  if (budget == 0) {
    keep_first(fewer, std::min(fewer.trajectories.columns(), usual_count));
    return fewer;
  }
  Regression best = fewer;
  double least = estimated_bits(best, vertices, budget);
  while (fewer.trajectories.columns() > count_stride) {
    keep_first(fewer, (fewer.trajectories.columns() - 1) / count_stride * count_stride);
    const double bits = estimated_bits(fewer, vertices, budget);
    if (!(bits < least)) continue;
    least = bits;
    best = fewer;
  }
  return best;
}

Matrix<double> laplacian(const Graph& graph, const Matrix<double>& values) {
  Matrix<double> result(values.rows(), values.columns());
  for (std::uint32_t vertex = 0; vertex < values.rows(); ++vertex) {
    for (const std::uint32_t other : graph.ring(vertex)) {
      for (std::size_t k = 0; k < values.columns(); ++k)
        result[vertex][k] += values[vertex][k] - values[other][k];
    }
  }
  return result;
}

/// Least squares on the Laplacians, as a change to `plain` that stays small where they say little.
Matrix<double> regress_detail(const Graph& graph, const Matrix<double>& directions,
                              const Trajectories& trajectories, Matrix<double> plain) {
  const Matrix<double> weights = laplacian(graph, laplacian(graph, directions));

  Matrix<double> normal = transposed_product(weights, directions, trajectories.threads());
  Matrix<double> missed = transposed_product(trajectories.centred(), weights, trajectories.threads());
  add_to(missed, converted<double>(product(plain, normal), -1));
  for (std::size_t k = 0; k < normal.rows(); ++k) normal[k][k] += 1e-6 * normal[k][k] + 1e-20;
  for (std::size_t row = 0; row < plain.rows(); ++row) {
    const std::vector<double> change = solve_positive(normal, missed.row(row));
    for (std::size_t k = 0; k < change.size(); ++k) plain[row][k] += change[k];
  }
  return plain;
}

}  // namespace

Regression regress_on_past(const Trajectories& trajectories, const Graph& graph, const Matrix<float>& past,
                           double budget) {
  const unsigned threads = trajectories.threads();
  Matrix<double> directions(trajectories.vertices(), past.columns());
  const std::vector<double> lengths = column_lengths(past);
  for (std::size_t row = 0; row < past.rows(); ++row) {
    for (std::size_t k = 0; k < lengths.size(); ++k)
      directions[row][k] = lengths[k] > 1 ? past[row][k] / lengths[k] : 0;
  }
  Regression all{transposed_product(trajectories.centred(), directions, threads), {}, {}};
  Matrix<double> rest = product(directions, converted<double>(transposed(all.trajectories), -1), threads);
  add_to(rest, trajectories.centred());
  all.rest = gram(rest, threads);
  Regression best = best_count(std::move(all), static_cast<double>(trajectories.vertices()), budget);
  if (past.columns() > 0)
    best.for_detail = regress_detail(graph, columns_of(directions, 0, best.trajectories.columns()),
                                     trajectories, best.trajectories);
  return best;
}

}  // namespace dynmesh
