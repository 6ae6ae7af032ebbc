#include "linear_algebra/eigen.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <numeric>

#include "base/product.hpp"

namespace dynmesh {
namespace {

Eigen::MatrixXd to_eigen(const Matrix<double>& matrix) {
  Eigen::MatrixXd result(matrix.rows(), matrix.columns());
  for (Eigen::Index row = 0; row < result.rows(); ++row) {
    for (Eigen::Index column = 0; column < result.cols(); ++column) result(row, column) = matrix[row][column];
  }
  return result;
}

/// Rows L with transposed(L) * L close to `symmetric`: Cholesky's factorisation with pivoting, which
/// stops early. Its cost follows the rank, where an eigensolver's follows the size.
Matrix<double> low_rank_factor(const Matrix<double>& symmetric, double tolerance) {
  const std::size_t size = symmetric.rows();
  std::vector<double> left(size);
  for (std::size_t i = 0; i < size; ++i) left[i] = symmetric[i][i];
  tolerance = std::max(tolerance, 1e-14 * trace(symmetric));  // Below this lies rounding noise.
  std::vector<std::vector<double>> rows;
  while (rows.size() < size && std::accumulate(left.begin(), left.end(), 0.0) > tolerance) {
    const std::size_t pivot = std::max_element(left.begin(), left.end()) - left.begin();
    std::vector<double> row(symmetric[pivot], symmetric[pivot] + size);
    for (const std::vector<double>& earlier : rows) {
      const double overlap = earlier[pivot];
      for (std::size_t i = 0; i < size; ++i) row[i] -= overlap * earlier[i];
    }
    const double scale = 1 / std::sqrt(left[pivot]);
    for (std::size_t i = 0; i < size; ++i) {
      row[i] *= scale;
      left[i] -= row[i] * row[i];
    }
    left[pivot] = 0;
    rows.push_back(std::move(row));
  }
  Matrix<double> factor(rows.size(), size);
  for (std::size_t k = 0; k < rows.size(); ++k) std::copy(rows[k].begin(), rows[k].end(), factor[k]);
  return factor;
}

}  // namespace

Spectrum full_spectrum(const Matrix<double>& symmetric) {
  const auto size = static_cast<Eigen::Index>(symmetric.rows());
  Spectrum spectrum{std::vector<double>(size), Matrix<double>(size, size)};
  if (size == 0) return spectrum;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(to_eigen(symmetric));
  for (Eigen::Index k = 0; k < size; ++k) {
    spectrum.values[k] = solver.eigenvalues()(size - 1 - k);
    for (Eigen::Index row = 0; row < size; ++row)
      spectrum.vectors[row][k] = solver.eigenvectors()(row, size - 1 - k);
  }
  return spectrum;
}

std::vector<double> eigenvalues(const Matrix<double>& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(to_eigen(symmetric), Eigen::EigenvaluesOnly);
  std::vector<double> values;
  values.reserve(symmetric.rows());
  for (Eigen::Index k = solver.eigenvalues().size(); k-- > 0;)
    values.push_back(std::max(0.0, solver.eigenvalues()(k)));
  return values;
}

Spectrum leading_spectrum(const Matrix<double>& symmetric, double tolerance, unsigned threads) {
  const Matrix<double> factor = transposed(low_rank_factor(symmetric, tolerance));
  Spectrum spectrum = full_spectrum(gram(factor, threads));
  while (!spectrum.values.empty() && spectrum.values.back() <= 1e-16 * spectrum.values.front())
    spectrum.values.pop_back();
  Matrix<double> mix = columns_of(spectrum.vectors, 0, spectrum.values.size());
  for (std::size_t row = 0; row < mix.rows(); ++row) {
    for (std::size_t k = 0; k < mix.columns(); ++k) mix[row][k] /= std::sqrt(spectrum.values[k]);
  }
  spectrum.vectors = product(factor, mix, threads);
  return spectrum;
}

Matrix<double> householder_basis(const Matrix<double>& columns) {
  Matrix<double> rest = transposed(columns);  // Row k ends as the normal of reflection k.
  Matrix<double> basis(rest.rows(), rest.columns());
  const auto reflect = [&](std::size_t k, double* vector) {
    const double along = 2 * std::inner_product(rest[k] + k, rest[k] + rest.columns(), vector + k, 0.0);
    for (std::size_t i = k; i < rest.columns(); ++i) vector[i] -= along * rest[k][i];
  };
  for (std::size_t k = 0; k < rest.rows(); ++k) {
    const std::span normal = rest.row(k).subspan(k);
    const auto length = [&] {
      return std::sqrt(std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0));
    };
    normal[0] += std::copysign(length(), normal[0]);
    const double scale = length() > 0 ? 1 / length() : 0;
    for (double& value : normal) value *= scale;
    for (std::size_t later = k + 1; later < rest.rows(); ++later) reflect(k, rest[later]);
    basis[k][k] = 1;
    for (std::size_t earlier = k + 1; earlier-- > 0;) reflect(earlier, basis[k]);
  }
  return transposed(basis);
}

Matrix<double> whitening(const Matrix<double>& positive) {
  const auto size = static_cast<Eigen::Index>(positive.rows());
  const Eigen::MatrixXd inverse =
      to_eigen(positive).llt().matrixU().solve(Eigen::MatrixXd::Identity(size, size));
  Matrix<double> result(size, size);
  for (Eigen::Index row = 0; row < size; ++row) {
    for (Eigen::Index column = row; column < size; ++column) result[row][column] = inverse(row, column);
  }
  return result;
}

double log2_determinant(const Matrix<double>& symmetric) {
  return to_eigen(symmetric).ldlt().vectorD().array().abs().log().sum() / std::log(2.0);
}

std::vector<double> solve_positive(const Matrix<double>& symmetric, std::span<const double> right) {
  const Eigen::VectorXd solution = to_eigen(symmetric).ldlt().solve(Eigen::VectorXd(
      Eigen::Map<const Eigen::VectorXd>(right.data(), static_cast<Eigen::Index>(right.size()))));
  return {solution.data(), solution.data() + solution.size()};
}

}  // namespace dynmesh
