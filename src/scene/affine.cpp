#include "scene/affine.hpp"

#include <cmath>

#include "base/exact_math.hpp"

namespace dynmesh::scene {
namespace {

struct Turn {
  double cosine;
  double sine;
};

/// Taylor series within 45 degrees of a quarter turn, so that right angles are exact.
Turn turn_by(double degrees) {
  degrees -= 360 * round_even(degrees / 360);
  const double quarters = round_even(degrees / 90);
  const double angle = (degrees - 90 * quarters) * (3.141592653589793 / 180);
  double cosine = 1;
  double sine = 1;
  for (int term = 18; term > 0; term -= 2) {
    cosine = 1 - cosine * (angle * angle) / (term * (term - 1));
    sine = 1 - sine * (angle * angle) / (term * (term + 1));
  }
  sine *= angle;
  if (quarters == 0) return {cosine, sine};
  if (quarters == 1) return {-sine, cosine};
  if (quarters == -1) return {sine, -cosine};
  return {-cosine, -sine};
}

Affine rotation_about(Vector axis, double degrees) {
  const double length = std::sqrt(dot(axis, axis));
  if (length == 0) return {};
  for (double& part : axis) part /= length;
  const auto [c, s] = turn_by(degrees);
  Affine map;
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    map.rows[i][i] = axis[i] * axis[i] + (1 - axis[i] * axis[i]) * c;
    map.rows[i][j] = axis[i] * axis[j] * (1 - c) + axis[k] * s;
    map.rows[j][i] = axis[i] * axis[j] * (1 - c) - axis[k] * s;
  }
  return map;
}

Affine posed(const double* scale, const double* q, const double* translation) {
  const double norm = q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3];
  const double s = norm > 0 ? 2 / norm : 0;
  Affine map;
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    map.rows[i][i] = (1 - s * (q[j] * q[j] + q[k] * q[k])) * scale[i];
    map.rows[i][j] = s * (q[i] * q[j] + q[k] * q[3]) * scale[i];
    map.rows[j][i] = s * (q[i] * q[j] - q[k] * q[3]) * scale[j];
    map.rows[3][i] = translation[i];
  }
  return map;
}

Affine map_of(Operation operation, const double* n) {
  switch (operation) {
    case Operation::scale:
      return {{{{n[0], 0, 0}, {0, n[1], 0}, {0, 0, n[2]}, {0, 0, 0}}}};
    case Operation::translate:
      return {{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {n[0], n[1], n[2]}}}};
    case Operation::rotate:
      return rotation_about({n[0], n[1], n[2]}, n[3]);
    case Operation::matrix:
      return {{{{n[0], n[1], n[2]}, {n[4], n[5], n[6]}, {n[8], n[9], n[10]}, {n[12], n[13], n[14]}}}};
    case Operation::rotate_x:
      return rotation_about({1, 0, 0}, n[0]);
    case Operation::rotate_y:
      return rotation_about({0, 1, 0}, n[0]);
    case Operation::rotate_z:
      return rotation_about({0, 0, 1}, n[0]);
    case Operation::pose:
      break;
  }
  return posed(n, n + 3, n + 7);
}

}  // namespace

std::size_t width_of(Operation operation) {
  constexpr std::array<std::uint8_t, 8> widths{3, 3, 4, 16, 1, 1, 1, 10};
  return widths[static_cast<std::size_t>(operation)];
}

std::size_t width_of(std::span<const Operation> operations) {
  std::size_t width = 0;
  for (const Operation operation : operations) width += width_of(operation);
  return width;
}

Affine compose(std::span<const Operation> operations, std::span<const double> numbers) {
  Affine map;
  const double* next = numbers.data();
  for (const Operation operation : operations) {
    map = map_of(operation, next).then(map);
    next += width_of(operation);
  }
  return map;
}

}  // namespace dynmesh::scene
