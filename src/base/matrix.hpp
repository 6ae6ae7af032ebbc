#pragma once

#include <algorithm>
#include <cstddef>
#include <new>
#include <span>
#include <vector>

namespace dynmesh {

/// A vector load that straddles two cache lines takes twice as long.
template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t line{64};

  CacheLineAllocator() = default;
  template <class Other>
  explicit CacheLineAllocator(const CacheLineAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), line)); }
  void deallocate(T* values, std::size_t /*count*/) { ::operator delete(values, line); }
  bool operator==(const CacheLineAllocator&) const = default;
};

template <class T>
using AlignedVector = std::vector<T, CacheLineAllocator<T>>;

/// Row by row. Rows are padded with zeros to whole SIMD vectors, so kernels need no remainder loops.
template <class T>
class Matrix {
 public:
  static constexpr std::size_t row_multiple = 64 / sizeof(T);

  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows),
        columns_(columns),
        stride_((columns + row_multiple - 1) / row_multiple * row_multiple),
        values_(rows * stride_) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::size_t stride() const { return stride_; }

  T* operator[](std::size_t row) { return values_.data() + row * stride_; }
  const T* operator[](std::size_t row) const { return values_.data() + row * stride_; }
  std::span<T> row(std::size_t index) { return {(*this)[index], columns_}; }
  std::span<const T> row(std::size_t index) const { return {(*this)[index], columns_}; }

  bool operator==(const Matrix&) const = default;

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::size_t stride_ = 0;
  AlignedVector<T> values_;
};

template <class T>
Matrix<T> transposed(const Matrix<T>& matrix) {
  constexpr std::size_t tile = 16;
  Matrix<T> result(matrix.columns(), matrix.rows());
  for (std::size_t first = 0; first < matrix.rows(); first += tile) {
    const std::size_t last = std::min(first + tile, matrix.rows());
    for (std::size_t column = 0; column < matrix.columns(); ++column) {
      for (std::size_t row = first; row < last; ++row) result[column][row] = matrix[row][column];
    }
  }
  return result;
}

/// Writes `source` times `factor` into the columns of `target` from `first` on.
template <class To, class From>
void paste(Matrix<To>& target, std::size_t first, const Matrix<From>& source, double factor = 1) {
  for (std::size_t row = 0; row < source.rows(); ++row) {
    for (std::size_t column = 0; column < source.columns(); ++column) {
      target[row][first + column] = static_cast<To>(source[row][column] * factor);
    }
  }
}

/// `source` times `factor`, as another type of number.
template <class To, class From>
Matrix<To> converted(const Matrix<From>& source, double factor = 1) {
  Matrix<To> result(source.rows(), source.columns());
  paste(result, 0, source, factor);
  return result;
}

template <class T>
void add_to(Matrix<T>& sum, const Matrix<T>& term) {
  for (std::size_t row = 0; row < sum.rows(); ++row) {
    for (std::size_t column = 0; column < sum.columns(); ++column) sum[row][column] += term[row][column];
  }
}

inline double sum_of_squares(const Matrix<double>& matrix) {
  double sum = 0;
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (const double value : matrix.row(row)) sum += value * value;
  }
  return sum;
}

template <class T>
Matrix<T> columns_of(const Matrix<T>& source, std::size_t first, std::size_t count) {
  Matrix<T> result(source.rows(), count);
  for (std::size_t row = 0; row < source.rows(); ++row) std::copy_n(source[row] + first, count, result[row]);
  return result;
}

}  // namespace dynmesh
