// Eigenvectors for the encoder. Nothing here has to give the same bits on another machine.
#pragma once

#include "base/matrix.hpp"

namespace dynmesh {

struct Spectrum {
  std::vector<double> values;  ///< Largest first.
  Matrix<double> vectors;      ///< One column for each value.
};

/// All of a symmetric matrix.
Spectrum full_spectrum(const Matrix<double>& symmetric);

/// Of a positive semi-definite matrix, largest first and none below 0.
std::vector<double> eigenvalues(const Matrix<double>& symmetric);

/// Of a positive semi-definite matrix, enough to leave out at most `tolerance` of its trace.
Spectrum leading_spectrum(const Matrix<double>& symmetric, double tolerance, unsigned threads);

/// Householder's orthonormal columns with the same nested spans.
Matrix<double> householder_basis(const Matrix<double>& columns);

/// The upper triangular W for which transposed(W) * positive * W is the identity.
Matrix<double> whitening(const Matrix<double>& positive);

/// Solves a small positive definite system.
std::vector<double> solve_positive(const Matrix<double>& symmetric, std::span<const double> right);

/// Of a positive definite matrix.
double log2_determinant(const Matrix<double>& symmetric);

inline double trace(const Matrix<double>& square) {
  double sum = 0;
  for (std::size_t i = 0; i < square.rows(); ++i) sum += square[i][i];
  return sum;
}

}  // namespace dynmesh
