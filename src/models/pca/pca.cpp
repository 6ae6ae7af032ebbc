#include "models/pca/pca.hpp"

#include <cmath>

namespace dynmesh {

std::vector<double> column_lengths(const Matrix<float>& matrix) {
  std::vector<double> lengths(matrix.columns());
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t k = 0; k < lengths.size(); ++k) lengths[k] += double{matrix[row][k]} * matrix[row][k];
  }
  for (double& length : lengths) length = std::sqrt(length);
  return lengths;
}

Matrix<double> trajectory_basis(const Matrix<double>& decoded, const Matrix<float>& known) {
  const std::vector<double> lengths = column_lengths(known);
  Matrix<double> basis(decoded.rows(), decoded.columns());
  for (std::size_t row = 0; row < basis.rows(); ++row) {
    for (std::size_t k = 0; k < lengths.size(); ++k)
      basis[row][k] = lengths[k] > 1 ? decoded[row][k] / lengths[k] : 0;
  }
  paste(basis, lengths.size(),
        orthonormalised(columns_of(decoded, lengths.size(), decoded.columns() - lengths.size())));
  return basis;
}

}  // namespace dynmesh
