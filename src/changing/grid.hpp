// The numbers that one column of positions or of an attribute may take. A lossy grid is the same for every
// vertex and frame, so copies of a vertex stay together, and what stands still does not jitter. FROZEN.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/bytes.hpp"
#include "base/exact_math.hpp"
#include "base/nearest_float.hpp"
#include "container/wire.hpp"
#include "exact/lattice.hpp"

namespace dynmesh::changing {

/// A row's step may be halved up to this many times.
inline constexpr int finest = 20;
/// No value on a lossy grid is more steps from 0, which keeps every index a double.
inline constexpr double most_steps = 0x1p48;

struct Grid {
  float step = 0;  ///< 0 keeps values exactly; they are then numbered by the lattice.
  Lattice lattice = Lattice();
  // A lossy value is rounded to what its file holds.
  NumberType type = NumberType::float64;
  std::uint32_t decimals = 0;  ///< One more than the decimals that it may be printed with; 0 for all of them.

  bool is_exact() const { return step == 0; }
  double step_at(int fineness) const { return double{step} / (1 << fineness); }
  double spacing(double value, int fineness) const {
    return is_exact() ? lattice.spacing(value) : step_at(fineness);
  }

  std::int64_t index(double value, int fineness) const {
    if (is_exact()) return lattice.index(value);
    return static_cast<std::int64_t>(
        round_even(std::clamp(value / step_at(fineness), -most_steps, most_steps)));
  }

  /// Any index gives a finite number.
  double value(std::int64_t index, int fineness) const {
    return is_exact() ? lattice.value(index) : rounded(static_cast<double>(index) * step_at(fineness));
  }

  /// The nearest number that the file can hold.
  double rounded(double plain) const {
    constexpr double farthest = 1e38;
    plain = std::clamp(plain, -farthest, farthest);
    if (type == NumberType::float32) return nearest_float(plain);
    if (type == NumberType::uint8) return std::clamp(plain, 0.0, 255.0);
    if (type == NumberType::uint16) return std::clamp(plain, 0.0, 65535.0);
    return printed(plain);
  }

  double printed(double value) const {
    if (decimals == 0) return value;
    const double scale = power_of_ten(decimals - 1);
    return round_even(value * scale) / scale;
  }

  /// What the decoder will give for `value`.
  double snap(double value, int fineness) const {
    return is_exact() ? value : this->value(index(value, fineness), fineness);
  }

  template <class Stream>
  void layout(Stream& stream) {
    stream.fixed(step);
    if (!(step >= 0) || std::isinf(step)) throw_damaged("a step is not a positive number");
    if (is_exact()) {
      LatticeKind kind = lattice.kind();
      int precision = lattice.precision();
      tool_field(stream, kind, LatticeKind::float64, "lattice");
      stream.number(precision, Lattice::most_precision, "a precision");
      lattice = Lattice(kind, precision);
    } else {
      wire_field(stream, type, wire_number_types, "number type");
      stream.number(decimals, Lattice::most_precision + 1, "the number of decimals");
    }
  }
};

}  // namespace dynmesh::changing
