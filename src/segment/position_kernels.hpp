// The loops that touch every coordinate of every frame.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace dynmesh {

/// points[3 * i + axis] = offset[axis] + step * rows[axis * stride + i].
void interleave_axes(const float* rows, std::size_t stride, const std::array<double, 3>& offset, double step,
                     std::span<double> points);

/// The same with `members[i]` for i on the left.
void scatter_axes(const float* rows, std::size_t stride, const std::array<double, 3>& offset, double step,
                  std::span<const std::uint32_t> members, std::span<double> points);

/// The same, then `round_to_grid` unless `scale` is 0, and then to floats.
void scatter_axes(const float* rows, std::size_t stride, const std::array<double, 3>& offset, double step,
                  double scale, std::span<const std::uint32_t> members, std::span<float> points);

void round_to_floats(std::span<double> values);

/// To the nearest multiple of 1 / `scale`.
void round_to_grid(std::span<double> values, double scale);

}  // namespace dynmesh
