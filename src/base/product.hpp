// Matrix products whose bits depend on neither the instruction set nor the thread count: each entry is
// a sum from zero, in the order of the inner index, of products that are rounded first.
// FROZEN.
#pragma once

#include "base/matrix.hpp"

namespace dynmesh {

/// left * right.
Matrix<double> product(const Matrix<double>& left, const Matrix<double>& right, unsigned threads = 1);

/// transposed(left) * right.
Matrix<double> transposed_product(const Matrix<double>& left, const Matrix<double>& right,
                                  unsigned threads = 1);

/// transposed(matrix) * matrix, in half the time.
Matrix<double> gram(const Matrix<double>& matrix, unsigned threads = 1);

/// For a `gram` over many blocks of rows: adds one block's lower triangle, and at the end copies it upwards.
void add_lower_gram(Matrix<double>& sum, const Matrix<double>& block, unsigned threads);
void mirror_lower(Matrix<double>& square);

/// The transpose of a tall matrix, cut into strips that a product reads from end to end.
class Strips {
 public:
  static constexpr std::size_t width = 32;

  explicit Strips(const Matrix<float>& tall);

  /// Rows `first` to `first + count - 1` of left * transposed(tall), into the first rows of `result`.
  void multiply(const Matrix<float>& left, std::size_t first, std::size_t count, Matrix<float>& result,
                unsigned threads) const;
  /// As much of that product as `block` holds, from row `first` and from `column` on. Both `column` and the
  /// block's columns must be multiples of `width`.
  void multiply_block(const Matrix<float>& left, std::size_t first, std::size_t column,
                      Matrix<float>& block) const;

 private:
  std::size_t inner_;
  std::size_t count_;
  Matrix<float> values_;
};

}  // namespace dynmesh
