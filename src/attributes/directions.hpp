// Unit vectors, and a lattice on the sphere around one. All of it gives the same bits on every platform.
// FROZEN.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>

#include "base/exact_math.hpp"

namespace dynmesh::directions {

struct Vector {
  double x = 0, y = 0, z = 0;

  double operator[](std::size_t axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
};

inline Vector operator+(const Vector& a, const Vector& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vector operator-(const Vector& a, const Vector& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vector operator*(double factor, const Vector& a) { return {factor * a.x, factor * a.y, factor * a.z}; }
inline double dot(const Vector& a, const Vector& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline double length(const Vector& a) { return std::sqrt(dot(a, a)); }

template <class Number>
Vector vector_at(const Number* numbers, std::size_t index) {
  return {numbers[3 * index], numbers[3 * index + 1], numbers[3 * index + 2]};
}

/// Nothing for a vector that has no direction.
inline std::optional<Vector> unit(const Vector& a) {
  const double size = length(a);
  return size > 1e-100 && size < 1e100 ? std::optional((1 / size) * a) : std::nullopt;
}

/// Three orthonormal axes, of which z is a normal.
struct Axes {
  Vector x, y, z;

  /// `normal` is a unit vector. x lies towards `hint`, unless that is too close to the normal.
  static Axes around(const Vector& normal, const Vector& hint) {
    Vector across = hint - dot(hint, normal) * normal;
    if (!(dot(across, across) > 1e-6 * dot(hint, hint) + 1e-100))
      across = std::abs(normal.x) < 0.5 ? Vector{0, -normal.z, normal.y} : Vector{-normal.y, normal.x, 0};
    const Vector x = (1 / length(across)) * across;
    return {
        x,
        {normal.y * x.z - normal.z * x.y, normal.z * x.x - normal.x * x.z, normal.x * x.y - normal.y * x.x},
        normal};
  }

  Vector local(const Vector& a) const { return {dot(a, x), dot(a, y), dot(a, z)}; }
  Vector world(const Vector& a) const { return a.x * x + a.y * y + a.z * z; }
};

/// A point of a hexagonal lattice in the stereographic plane around +z or, if it is `opposite`, around -z.
/// That projection never shortens a distance, so every direction is within `pitch` / sqrt(3) radians of a
/// point.
struct LatticePoint {
  static constexpr double row_height = 0.8660254037844386;

  bool opposite = false;
  std::int32_t row = 0;
  std::int32_t place = 0;  ///< Odd rows are shifted by half a place.

  double across() const { return place + (row % 2 != 0 ? 0.5 : 0); }

  Vector direction(double pitch) const {
    const double u = pitch * across();
    const double v = pitch * row_height * row;
    const double squared = u * u + v * v;
    return (1 / (4 + squared)) * Vector{4 * u, 4 * v, opposite ? squared - 4 : 4 - squared};
  }

  static LatticePoint nearest(const Vector& direction, double pitch) {
    const double scale = 2 / (1 + std::abs(direction.z)) / pitch;
    const double u = direction.x * scale;
    const double v = direction.y * scale / row_height;
    const auto in_row = [&](double chosen) {
      LatticePoint point{direction.z < 0, static_cast<std::int32_t>(chosen)};
      point.place = static_cast<std::int32_t>(round_even(u - point.across()));
      return point;
    };
    const auto miss = [&](const LatticePoint& point) {
      return (point.across() - u) * (point.across() - u) +
             row_height * row_height * (point.row - v) * (point.row - v);
    };
    const LatticePoint below = in_row(std::floor(v));
    const LatticePoint above = in_row(std::floor(v) + 1);
    return miss(above) < miss(below) ? above : below;
  }
};

}  // namespace dynmesh::directions
