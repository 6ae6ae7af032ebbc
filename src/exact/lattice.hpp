// The sets of doubles that files can hold, each numbered in ascending order.
#pragma once

#include <cstdint>
#include <span>

namespace dynmesh {

enum class LatticeKind : std::uint8_t {
  decimals,  ///< Text with a fixed number of decimals.
  digits,    ///< Text with a fixed number of significant digits.
  float32,
  float_decimals,  ///< A float printed with a fixed number of decimals.
  decimal_floats,  ///< Such text read into a float.
  float_digits,    ///< A float printed with a fixed number of significant digits.
  float_shortest,  ///< A float printed with as few digits as identify it.
  float64,
};

class Lattice {
 public:
  static constexpr int most_precision = 22;
  /// Larger values are on no lattice. It is above the largest float, and sums of squares stay finite.
  static constexpr double largest = 0x1p128;

  /// `precision` counts decimals or digits. Throws if the kind cannot have it.
  explicit Lattice(LatticeKind kind = LatticeKind::float64, int precision = 0);

  LatticeKind kind() const { return kind_; }
  int precision() const { return precision_; }

  /// The number of a point near `value`, which may be any double. -0 is point -1.
  std::int64_t index(double value) const;
  /// The point with this number. Any index gives a finite double, so a damaged one is harmless.
  double value(std::int64_t index) const;
  bool holds(double value) const;

  /// About the distance between points near `value`; never 0.
  double spacing(double value) const {
    return absolute_step_ + relative_step_ * (value < 0 ? -value : value);
  }

 private:
  std::int64_t magnitude_index(double magnitude) const;
  double magnitude(std::int64_t index) const;

  LatticeKind kind_;
  int precision_;
  double absolute_step_ = 0x1p-100, relative_step_ = 0;
  /// For decimals of floats: the power of two from which floats are the sparser, and its index.
  double turn_ = 0;
  std::int64_t turn_index_ = 0;
};

/// The lattice on which a sample of the frames' values is cheapest, strays included.
Lattice detect_lattice(std::span<const std::span<const double>> frames, unsigned threads);

}  // namespace dynmesh
