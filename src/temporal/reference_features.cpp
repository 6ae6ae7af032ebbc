#include "temporal/reference_features.hpp"

#include <cmath>
#include <numeric>

#include "base/product.hpp"

namespace dynmesh {
namespace {

/// The most components that a block may take from the past.
constexpr std::size_t most_references = 48;
/// A block's later features are too small to reach the leading components.
constexpr std::size_t most_mixed = 80;
/// The weight of the older past against the latest block.
constexpr double fading = 0.95;
constexpr int jacobi_sweeps = 8;

void rotate_rows(Matrix<double>& matrix, std::size_t p, std::size_t q, double cosine, double sine) {
  for (std::size_t j = 0; j < matrix.columns(); ++j) {
    const double a = matrix[p][j];
    const double b = matrix[q][j];
    matrix[p][j] = cosine * a - sine * b;
    matrix[q][j] = sine * a + cosine * b;
  }
}

/// Cyclic Jacobi. Leaves the eigenvalues on the diagonal and returns the eigenvectors as rows.
Matrix<double> diagonalise(Matrix<double>& matrix) {
  const std::size_t size = matrix.rows();
  Matrix<double> vectors(size, size);
  for (std::size_t i = 0; i < size; ++i) vectors[i][i] = 1;
  for (int sweep = 0; sweep < jacobi_sweeps; ++sweep) {
    for (std::size_t p = 0; p < size; ++p) {
      for (std::size_t q = p + 1; q < size; ++q) {
        const double coupling = matrix[p][q];
        if (coupling * coupling <= 1e-20 * std::abs(matrix[p][p] * matrix[q][q]) + 1e-20) continue;
        const double ratio = (matrix[q][q] - matrix[p][p]) / (2 * coupling);
        const double tangent = (ratio < 0 ? -1 : 1) / (std::abs(ratio) + std::sqrt(ratio * ratio + 1));
        const double cosine = 1 / std::sqrt(tangent * tangent + 1);
        const double first = matrix[p][p] - tangent * coupling;
        const double second = matrix[q][q] + tangent * coupling;
        rotate_rows(matrix, p, q, cosine, tangent * cosine);
        rotate_rows(vectors, p, q, cosine, tangent * cosine);
        matrix[p][p] = first;
        matrix[q][q] = second;
        matrix[p][q] = matrix[q][p] = 0;
        for (std::size_t j = 0; j < size; ++j) {
          matrix[j][p] = matrix[p][j];
          matrix[j][q] = matrix[q][j];
        }
      }
    }
  }
  return vectors;
}

}  // namespace

Matrix<float> principal_features(const Expansion& /*expansion*/, const Matrix<float>& features,
                                 std::size_t known) {
  Matrix<double> mixed = converted<double>(columns_of(features, 0, std::min(features.columns(), most_mixed)));
  for (std::size_t row = 0; row < mixed.rows(); ++row) {
    for (std::size_t k = 0; k < known; ++k) mixed[row][k] *= fading;
  }
  Matrix<double> energies = gram(mixed);
  const Matrix<double> vectors = diagonalise(energies);
  std::vector<std::size_t> order(mixed.columns());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return energies[a][a] > energies[b][b]; });
  Matrix<double> leading(order.size(), std::min({order.size(), most_references, features.rows()}));
  for (std::size_t row = 0; row < leading.rows(); ++row) {
    for (std::size_t k = 0; k < leading.columns(); ++k) leading[row][k] = vectors[order[k]][row];
  }
  return converted<float>(product(mixed, leading));
}

}  // namespace dynmesh
