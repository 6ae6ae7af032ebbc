// Vectors, and affine maps of 3D space.
#pragma once

#include <array>
#include <numeric>
#include <span>

namespace dynmesh::gltf {

using Point = std::array<double, 3>;

inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

struct Affine {
  std::array<std::array<double, 4>, 3> rows{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

  Point operator()(const Point& point) const {
    Point mapped{};
    for (int r = 0; r < 3; ++r) {
      mapped[r] = rows[r][0] * point[0] + rows[r][1] * point[1] + rows[r][2] * point[2] + rows[r][3];
    }
    return mapped;
  }

  /// Applies `inner` first.
  Affine operator*(const Affine& inner) const {
    Affine product;
    for (int r = 0; r < 3; ++r) {
      for (int c = 0; c < 4; ++c) {
        product.rows[r][c] = rows[r][0] * inner.rows[0][c] + rows[r][1] * inner.rows[1][c] +
                             rows[r][2] * inner.rows[2][c] + (c == 3 ? rows[r][3] : 0);
      }
    }
    return product;
  }

  /// Negative for a map that mirrors.
  double determinant() const {
    const auto& [a, b, c] = rows;
    return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
           a[2] * (b[0] * c[1] - b[1] * c[0]);
  }
};

/// From the 16 numbers of a 4 x 4 matrix, column by column.
inline Affine from_columns(std::span<const double> matrix) {
  Affine map;
  for (int r = 0; r < 3; ++r) {
    for (int c = 0; c < 4; ++c) map.rows[r][c] = matrix[4 * c + r];
  }
  return map;
}

/// Scales, rotates and then translates. The quaternion is x, y, z, w and need not have unit length.
inline Affine from_trs(std::span<const double> translation, std::span<const double> rotation,
                       std::span<const double> scale) {
  const double x = rotation[0], y = rotation[1], z = rotation[2], w = rotation[3];
  const double norm = x * x + y * y + z * z + w * w;
  const double s = norm > 0 ? 2 / norm : 0;
  Affine map{{{{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w), translation[0]},
               {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w), translation[1]},
               {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y), translation[2]}}}};
  for (auto& row : map.rows) {
    for (int c = 0; c < 3; ++c) row[c] *= scale[c];
  }
  return map;
}

}  // namespace dynmesh::gltf
