#include "segment/position_kernels.hpp"

#include <cstring>

#include "base/exact_math.hpp"
#include "base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "segment/position_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Plain loops, which the compiler vectorises for each instruction set.
HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

void interleave(const float* rows, std::size_t stride, const double* offset, double step,
                double* HWY_RESTRICT points, std::size_t count) {
  const double x = offset[0];
  const double y = offset[1];
  const double z = offset[2];
  for (std::size_t i = 0; i < count; ++i) {
    points[3 * i] = x + step * rows[i];
    points[3 * i + 1] = y + step * rows[stride + i];
    points[3 * i + 2] = z + step * rows[2 * stride + i];
  }
}

void scatter(const float* rows, std::size_t stride, const double* offset, double step,
             const std::uint32_t* members, double* HWY_RESTRICT points, std::size_t count) {
  constexpr std::size_t run = 64;
  double block[3 * run];
  for (std::size_t first = 0; first < count; first += run) {
    const std::size_t taken = HWY_MIN(run, count - first);
    interleave(rows + first, stride, offset, step, block, taken);
    for (std::size_t i = 0; i < taken; ++i)
      std::memcpy(points + 3 * std::size_t{members[first + i]}, block + 3 * i, 3 * sizeof(double));
  }
}

HWY_INLINE void scale_row(const float* row, double origin, double step, float* result, std::size_t count) {
  std::size_t i = 0;
#if HWY_TARGET == HWY_WASM          // Clang 14 would narrow one lane at a time.
  for (; i + 4 <= count; i += 2) {  // Each store ends with two zeros, which the next overwrites.
    const v128_t pair = wasm_f64x2_promote_low_f32x4(wasm_v128_load64_zero(row + i));
    const v128_t sums =
        wasm_f64x2_add(wasm_f64x2_splat(origin), wasm_f64x2_mul(wasm_f64x2_splat(step), pair));
    wasm_v128_store(result + i, wasm_f32x4_demote_f64x2_zero(sums));
  }
#endif
  for (; i < count; ++i) result[i] = static_cast<float>(origin + step * row[i]);
}

void scatter_floats(const float* rows, std::size_t stride, const double* offset, double step, double scale,
                    const std::uint32_t* members, float* HWY_RESTRICT points, std::size_t count) {
  constexpr std::size_t run = 256;
  constexpr std::size_t ahead = 64;
  float block[3][run];
  for (std::size_t first = 0; first < count; first += run) {
    const std::size_t taken = HWY_MIN(run, count - first);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const float* const row = rows + axis * stride + first;
      const double origin = offset[axis];
      if (scale == 0) {
        scale_row(row, origin, step, block[axis], taken);
      } else {
        for (std::size_t i = 0; i < taken; ++i)
          block[axis][i] = static_cast<float>(round_even((origin + step * row[i]) * scale) / scale);
      }
    }
    for (std::size_t i = 0; i < taken; ++i) {
      // Patches interleave in memory, so the processor cannot guess where the next stores go.
      __builtin_prefetch(points + 3 * std::size_t{members[HWY_MIN(first + i + ahead, count - 1)]}, 1);
      float* const point = points + 3 * std::size_t{members[first + i]};
      for (std::size_t axis = 0; axis < 3; ++axis) point[axis] = block[axis][i];
    }
  }
}

void to_floats(double* values, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) values[i] = static_cast<float>(values[i]);
}

void to_grid(double* values, std::size_t count, double scale) {
  for (std::size_t i = 0; i < count; ++i) values[i] = round_even(values[i] * scale) / scale;
}

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dynmesh {

void interleave_axes(const float* rows, std::size_t stride, const std::array<double, 3>& offset, double step,
                     std::span<double> points) {
  DYNMESH_KERNEL(interleave)(rows, stride, offset.data(), step, points.data(), points.size() / 3);
}

void scatter_axes(const float* rows, std::size_t stride, const std::array<double, 3>& offset, double step,
                  std::span<const std::uint32_t> members, std::span<double> points) {
  DYNMESH_KERNEL(scatter)(rows, stride, offset.data(), step, members.data(), points.data(), members.size());
}

void scatter_axes(const float* rows, std::size_t stride, const std::array<double, 3>& offset, double step,
                  double scale, std::span<const std::uint32_t> members, std::span<float> points) {
  DYNMESH_KERNEL(scatter_floats)
  (rows, stride, offset.data(), step, scale, members.data(), points.data(), members.size());
}

void round_to_floats(std::span<double> values) { DYNMESH_KERNEL(to_floats)(values.data(), values.size()); }

void round_to_grid(std::span<double> values, double scale) {
  DYNMESH_KERNEL(to_grid)(values.data(), values.size(), scale);
}

}  // namespace dynmesh
#endif
