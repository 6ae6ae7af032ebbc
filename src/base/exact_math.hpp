// Stand-ins for libm, whose results differ between platforms. FROZEN.
#pragma once

#include <bit>
#include <cstdint>

namespace dynmesh {

inline constexpr std::int32_t bits_of_one = 0x3F800000;
inline constexpr float bits_per_octave = 8388608;

/// Exact at powers of two and linear between them. `value` is positive.
inline float rough_log2(float value) {
  return static_cast<float>(std::bit_cast<std::int32_t>(value) - bits_of_one) * (1 / bits_per_octave);
}

/// The inverse of `rough_log2`. `value` lies between -126 and 127.
inline float rough_exp2(float value) {
  return std::bit_cast<float>(static_cast<std::int32_t>(value * bits_per_octave) + bits_of_one);
}

/// cos(pi * numerator / denominator), to about 1e-15.
inline double cos_of_fraction(std::uint64_t numerator, std::uint64_t denominator) {
  numerator %= 2 * denominator;
  if (numerator > denominator) numerator = 2 * denominator - numerator;
  const double angle = 3.141592653589793 * static_cast<double>(numerator) / static_cast<double>(denominator);
  double sum = 1;
  for (int term = 30; term > 0; term -= 2) sum = 1 - sum * (angle * angle) / (term * (term - 1));
  return sum;
}

/// Exact up to 10^22.
inline double power_of_ten(std::uint32_t exponent) {
  double power = 1;
  for (std::uint32_t i = 0; i < exponent; ++i) power *= 10;
  return power;
}

/// The nearest integer, ties to even, for magnitudes below 2^51.
inline double round_even(double value) {
  constexpr double shift = 6755399441055744.0;  // 1.5 * 2^52 leaves no bits for a fraction.
  return (value + shift) - shift;
}

}  // namespace dynmesh
