#include "temporal/expansion.hpp"

#include <cmath>

#include "base/product.hpp"

namespace dynmesh {

std::vector<double> column_lengths(const Matrix<float>& matrix) {
  std::vector<double> lengths(matrix.columns());
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t k = 0; k < lengths.size(); ++k) lengths[k] += double{matrix[row][k]} * matrix[row][k];
  }
  for (double& length : lengths) length = std::sqrt(length);
  return lengths;
}

Matrix<double> orthonormalised(const Matrix<double>& columns) {
  constexpr double least_new_share = 1e-6;  // Of a column's squared length.
  const std::size_t count = columns.columns();
  Matrix<double> products = gram(columns);
  std::vector<double> lengths(count);
  Matrix<double> mixes(count, count);  // Row k: result column k as a mix of the given ones.
  for (std::size_t k = 0; k < count; ++k) {
    lengths[k] = products[k][k];
    mixes[k][k] = 1;
  }
  for (std::size_t k = 0; k < count; ++k) {
    const double pivot = products[k][k];
    const double scale = pivot > least_new_share * lengths[k] ? 1 / std::sqrt(pivot) : 0;
    for (std::size_t j = k; j < count; ++j) products[k][j] *= scale;
    for (std::size_t j = 0; j <= k; ++j) mixes[k][j] *= scale;
    for (std::size_t later = k + 1; later < count; ++later) {
      const double overlap = products[k][later];
      for (std::size_t j = later; j < count; ++j) products[later][j] -= overlap * products[k][j];
      for (std::size_t j = 0; j <= k; ++j) mixes[later][j] -= overlap * mixes[k][j];
    }
  }
  return product(columns, transposed(mixes));
}

}  // namespace dynmesh
