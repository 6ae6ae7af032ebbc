#include "base/product.hpp"

#include <cstring>

#include "base/build_features.hpp"
#include "base/parallel.hpp"
#include "base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/product.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#ifndef DYNMESH_PRODUCT_TASK
#define DYNMESH_PRODUCT_TASK
namespace dynmesh {

/// The most rows of a product of doubles that one task takes.
constexpr std::size_t band_rows = 96;
/// A strip of `right` this long stays in the first cache.
[[maybe_unused]] constexpr std::size_t cached_inner = 128;

/// result = left * right. Steps are in elements, and `columns` is a whole number of vectors.
template <class T>
struct ProductTask {
  const T* left;
  std::size_t left_row_step, left_inner_step;
  const T* right;
  std::size_t right_step;
  T* result;
  std::size_t result_step;
  std::size_t rows, inner, columns;
  bool adds = false;  ///< For doubles: the sums go on from what `result` holds.
};

}  // namespace dynmesh
#endif

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Starts or continues the sums of a tile that fits in registers, over `count` inner indices.
template <std::size_t Rows, std::size_t Vectors, class T>
HWY_INLINE void add_to_tile(const ProductTask<T>& task, std::size_t row, std::size_t column,
                            std::size_t count, bool fresh) {
  const hn::ScalableTag<T> tag;
  const std::size_t lanes = hn::Lanes(tag);
  T* const corner = task.result + row * task.result_step + column;
  hn::Vec<decltype(tag)> sums[Rows][Vectors];
  for (std::size_t r = 0; r < Rows; ++r) {
    for (std::size_t v = 0; v < Vectors; ++v) {
      sums[r][v] = fresh ? hn::Zero(tag) : hn::LoadU(tag, corner + r * task.result_step + v * lanes);
    }
  }
  // Running offsets, since WebAssembly's compilers would multiply by the steps in every round.
  for (std::size_t k = 0, left_at = 0, right_at = 0; k < count;
       ++k, left_at += task.left_inner_step, right_at += task.right_step) {
    const T* const left = task.left + row * task.left_row_step + left_at;
    const T* const right = task.right + column + right_at;
    for (std::size_t r = 0; r < Rows; ++r) {
      const auto factor = hn::Set(tag, left[r * task.left_row_step]);
      for (std::size_t v = 0; v < Vectors; ++v) {
        sums[r][v] = hn::Add(sums[r][v], hn::Mul(factor, hn::LoadU(tag, right + v * lanes)));
      }
    }
  }
  for (std::size_t r = 0; r < Rows; ++r) {
    for (std::size_t v = 0; v < Vectors; ++v) {
      hn::StoreU(sums[r][v], tag, corner + r * task.result_step + v * lanes);
    }
  }
}

template <std::size_t Vectors, class T>
HWY_INLINE void add_to_strip(const ProductTask<T>& task, std::size_t column, std::size_t count, bool fresh) {
  std::size_t row = 0;
  // WebAssembly's compilers keep some registers to themselves, and would spill the sums of six rows.
  for (; !in_webassembly && row + 6 <= task.rows; row += 6)
    add_to_tile<6, Vectors>(task, row, column, count, fresh);
  for (; row + 4 <= task.rows; row += 4) add_to_tile<4, Vectors>(task, row, column, count, fresh);
  for (; row + 3 <= task.rows; row += 3) add_to_tile<3, Vectors>(task, row, column, count, fresh);
  for (; row < task.rows; ++row) add_to_tile<1, Vectors>(task, row, column, count, fresh);
}

/// `right` is one of the `Strips`.
void multiply_floats(const ProductTask<float>& shared) {
  const ProductTask<float> task = shared;  // A copy cannot be changed by the stores.
  const std::size_t lanes = hn::Lanes(hn::ScalableTag<float>());
  std::size_t column = 0;
  for (; column + 2 * lanes <= task.columns; column += 2 * lanes)
    add_to_strip<2>(task, column, task.inner, true);
  if (column < task.columns) add_to_strip<1>(task, column, task.inner, true);
}

#if HWY_HAVE_FLOAT64
/// Both factors may lie across many pages, so each block of them is copied together first.
void multiply_doubles(const ProductTask<double>& task) {
  const std::size_t width = 2 * hn::Lanes(hn::ScalableTag<double>());
  alignas(64) double left[cached_inner * band_rows];
  alignas(64) double right[cached_inner * 16];
  for (std::size_t begin = 0; begin < task.inner; begin += cached_inner) {
    const std::size_t count = HWY_MIN(cached_inner, task.inner - begin);
    ProductTask<double> block = task;
    block.left += begin * task.left_inner_step;
    if (task.left_row_step == 1) {
      for (std::size_t k = 0; k < count; ++k)
        std::copy_n(block.left + k * task.left_inner_step, task.rows, left + k * band_rows);
      block.left = left;
      block.left_inner_step = band_rows;
    }
    block.right = right;
    block.right_step = width;
    for (std::size_t column = 0; column < task.columns; column += width) {
      const std::size_t taken = HWY_MIN(width, task.columns - column);
      for (std::size_t k = 0; k < count; ++k) {
        const double* const from = task.right + (begin + k) * task.right_step + column;
        std::memcpy(right + k * width, from, sizeof(double) * width / 2);
        if (taken == width)
          std::memcpy(right + k * width + width / 2, from + width / 2, sizeof(double) * width / 2);
      }
      block.result = task.result + column;
      if (taken == width) {
        add_to_strip<2>(block, 0, count, begin == 0 && !task.adds);
      } else {
        add_to_strip<1>(block, 0, count, begin == 0 && !task.adds);
      }
    }
  }
}
#else
/// Highway 1.0 has no doubles for WebAssembly, so this is a plain loop that the compiler vectorises.
void multiply_doubles(const ProductTask<double>& task) {
  constexpr std::size_t width = Matrix<double>::row_multiple;
  for (std::size_t column = 0; column < task.columns; column += width) {
    for (std::size_t row = 0; row < task.rows; ++row) {
      double* const result = task.result + row * task.result_step + column;
      double sums[width];
      for (std::size_t lane = 0; lane < width; ++lane) sums[lane] = task.adds ? result[lane] : 0;
      for (std::size_t k = 0; k < task.inner; ++k) {
        const double factor = task.left[row * task.left_row_step + k * task.left_inner_step];
        const double* const right = task.right + k * task.right_step + column;
        for (std::size_t lane = 0; lane < width; ++lane) sums[lane] += factor * right[lane];
      }
      std::copy_n(sums, width, result);
    }
  }
}
#endif

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dynmesh {
namespace {

/// Smaller products finish before a thread has started.
constexpr std::size_t least_parallel_work = std::size_t{1} << 22;

template <class T>
unsigned useful_threads(const ProductTask<T>& task, unsigned threads) {
  return task.rows * task.inner * task.columns < least_parallel_work ? 1 : threads;
}

/// With `lower_only`, it adds to `result`, and entries above the diagonal may be left out.
void multiply_in_bands(const Matrix<double>& left, bool transpose, const Matrix<double>& right,
                       bool lower_only, Matrix<double>& result, unsigned threads) {
  if (right.rows() == 0) return;
  const ProductTask<double> whole{left[0],
                                  transpose ? 1 : left.stride(),
                                  transpose ? left.stride() : 1,
                                  right[0],
                                  right.stride(),
                                  result[0],
                                  result.stride(),
                                  result.rows(),
                                  right.rows(),
                                  result.stride(),
                                  lower_only};
  const std::size_t bands = (whole.rows + band_rows - 1) / band_rows;
  parallel_for(bands, useful_threads(whole, threads), [&](std::size_t index) {
    const std::size_t first = (bands - 1 - index) * band_rows;  // The widest band of a triangle first.
    ProductTask<double> band = whole;
    band.left += first * band.left_row_step;
    band.result += first * band.result_step;
    band.rows = std::min(band_rows, whole.rows - first);
    if (lower_only) band.columns = std::min(band.columns, first + band_rows);
    DYNMESH_KERNEL(multiply_doubles)(band);
  });
}

}  // namespace

Matrix<double> product(const Matrix<double>& left, const Matrix<double>& right, unsigned threads) {
  Matrix<double> result(left.rows(), right.columns());
  multiply_in_bands(left, false, right, false, result, threads);
  return result;
}

Matrix<double> transposed_product(const Matrix<double>& left, const Matrix<double>& right, unsigned threads) {
  Matrix<double> result(left.columns(), right.columns());
  multiply_in_bands(left, true, right, false, result, threads);
  return result;
}

void add_lower_gram(Matrix<double>& sum, const Matrix<double>& block, unsigned threads) {
  multiply_in_bands(block, true, block, true, sum, threads);
}

void mirror_lower(Matrix<double>& square) {
  for (std::size_t row = 0; row < square.rows(); ++row) {
    for (std::size_t column = 0; column < row; ++column) square[column][row] = square[row][column];
  }
}

Matrix<double> gram(const Matrix<double>& matrix, unsigned threads) {
  Matrix<double> result(matrix.columns(), matrix.columns());
  add_lower_gram(result, matrix, threads);
  mirror_lower(result);
  return result;
}

Strips::Strips(const Matrix<float>& tall)
    : inner_(tall.columns()), count_((tall.rows() + width - 1) / width), values_(count_ * inner_, width) {
  for (std::size_t row = 0; row < tall.rows(); ++row) {
    for (std::size_t k = 0; k < inner_; ++k) values_[row / width * inner_ + k][row % width] = tall[row][k];
  }
}

void Strips::multiply(const Matrix<float>& left, std::size_t first, std::size_t count, Matrix<float>& result,
                      unsigned threads) const {
  constexpr std::size_t per_task = 32;
  const ProductTask<float> whole{left[first], left.stride(),   1,     nullptr, width,
                                 nullptr,     result.stride(), count, inner_,  result.stride()};
  auto* const kernel = DYNMESH_KERNEL(multiply_floats);
  parallel_for((count_ + per_task - 1) / per_task, useful_threads(whole, threads), [&](std::size_t task) {
    for (std::size_t index = task * per_task; index < std::min(count_, (task + 1) * per_task); ++index) {
      ProductTask<float> strip = whole;
      strip.right = values_[index * inner_];
      strip.result = result[0] + index * width;
      strip.columns = std::min(width, whole.columns - index * width);
      kernel(strip);
    }
  });
}

void Strips::multiply_block(const Matrix<float>& left, std::size_t first, std::size_t column,
                            Matrix<float>& block) const {
  auto* const kernel = DYNMESH_KERNEL(multiply_floats);
  constexpr std::size_t strips_ahead = 4;
  const std::size_t begin = column / width;
  for (std::size_t index = begin; index < std::min(count_, begin + block.columns() / width); ++index) {
    // Each feature is used only three times, so the time goes in waiting for memory.
    const float* const later = values_[std::min(index + strips_ahead, count_ - 1) * inner_];
    for (std::size_t at = 0; at < inner_ * width; at += Matrix<float>::row_multiple)
      __builtin_prefetch(later + at);
    kernel({left[first], left.stride(), 1, values_[index * inner_], width, block[0] + (index - begin) * width,
            block.stride(), block.rows(), inner_, width});
  }
}

}  // namespace dynmesh
#endif
