// Transforms as lists of operations. Points are row vectors, as in Alembic. FROZEN.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace dynmesh::scene {

using Vector = std::array<double, 3>;

inline double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

inline Vector cross(const Vector& a, const Vector& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

struct Affine {
  /// Where the three axes go, and then the origin.
  std::array<Vector, 4> rows{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}}};

  Vector direction(const Vector& v) const {
    Vector result;
    for (int i = 0; i < 3; ++i) result[i] = v[0] * rows[0][i] + v[1] * rows[1][i] + v[2] * rows[2][i];
    return result;
  }
  Vector point(const Vector& v) const {
    const Vector turned = direction(v);
    return {turned[0] + rows[3][0], turned[1] + rows[3][1], turned[2] + rows[3][2]};
  }
  /// This map, and then `outer`.
  Affine then(const Affine& outer) const {
    return {
        {outer.direction(rows[0]), outer.direction(rows[1]), outer.direction(rows[2]), outer.point(rows[3])}};
  }
  bool mirrors() const { return dot(rows[0], cross(rows[1], rows[2])) < 0; }

  bool operator==(const Affine&) const = default;
};

/// The first seven have Alembic's numbers. `pose` is a matrix without shear, in fewer numbers: a scale, a
/// quaternion x, y, z, w of any length, and a translation.
enum class Operation : std::uint8_t { scale, translate, rotate, matrix, rotate_x, rotate_y, rotate_z, pose };

/// How many numbers the operations take.
std::size_t width_of(Operation operation);
std::size_t width_of(std::span<const Operation> operations);

/// The last operation acts on a point first. The result has the same bits on every platform.
Affine compose(std::span<const Operation> operations, std::span<const double> numbers);

}  // namespace dynmesh::scene
