#include "analysis/regression.hpp"

#include <cmath>

#include "linear_algebra/eigen.hpp"

#include "base/product.hpp"
#include "temporal/expansion.hpp"

namespace dynmesh {
namespace {

/// How many reference features are used where the error allowed is not known.
constexpr std::size_t usual_count = 16;
/// Counts this far apart are compared. A shorter stride gains little for its time.
constexpr std::size_t count_stride = 8;
/// Comparing counts takes time with the cube of the length, and matters less for longer segments.
constexpr std::size_t most_estimated_frames = 128;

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

std::size_t best_count(Regression fewer, double vertices, double budget) {
  std::size_t best = fewer.trajectories.columns();
  if (budget == 0) return std::min(best, usual_count);
  double least = estimated_bits(fewer, vertices, budget);
  while (fewer.trajectories.columns() > count_stride) {
    keep_first(fewer, (fewer.trajectories.columns() - 1) / count_stride * count_stride);
    const double bits = estimated_bits(fewer, vertices, budget);
    if (!(bits < least)) continue;
    least = bits;
    best = fewer.trajectories.columns();
  }
  return best;
}

/// The leading columns up to the last that explains more than a negligible part of the error allowed.
std::size_t useful_count(const Matrix<double>& trajectories, double budget) {
  const std::vector<double> lengths = column_lengths(converted<float>(trajectories));
  std::size_t count = lengths.size();
  while (count > 0 && lengths[count - 1] * lengths[count - 1] <= negligible_share * budget) --count;
  return count;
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

Regression regress_on_references(const FitInput& input) {
  const Trajectories& trajectories = input.trajectories;
  const Matrix<float>& past = input.reference;
  const unsigned threads = trajectories.threads();
  Matrix<double> directions(trajectories.vertices(), past.columns());
  const std::vector<double> lengths = column_lengths(past);
  for (std::size_t row = 0; row < past.rows(); ++row) {
    for (std::size_t k = 0; k < lengths.size(); ++k)
      directions[row][k] = lengths[k] > 1 ? past[row][k] / lengths[k] : 0;
  }
  Regression best{transposed_product(trajectories.centred(), directions, threads), {}, {}};
  const auto keep = [&](std::size_t count) {
    best.trajectories = columns_of(best.trajectories, 0, count);
    directions = columns_of(directions, 0, count);
    Matrix<double> rest = product(directions, converted<double>(transposed(best.trajectories), -1), threads);
    add_to(rest, trajectories.centred());
    best.rest = input.autocorrelate(rest);
  };
  keep(useful_count(best.trajectories, input.budget));
  if (trajectories.frames() <= most_estimated_frames) {
    const std::size_t count = best_count(best, static_cast<double>(trajectories.vertices()), input.budget);
    if (count < directions.columns()) keep(count);
  }
  if (directions.columns() > 0)
    best.for_detail = regress_detail(input.graph, directions, trajectories, best.trajectories);
  return best;
}

}  // namespace dynmesh
