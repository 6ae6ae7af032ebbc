// Floats as doubles and back, with every bit of a NaN kept. A plain conversion sets the quiet bit, which
// changes the red of the colours that the Point Cloud Library packs into a float.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace dynmesh {

inline constexpr int extra_mantissa_bits = 52 - 23;
inline constexpr std::uint32_t float_sign = 0x80000000;
inline constexpr std::uint32_t float_infinity = 0x7F800000;
inline constexpr std::uint32_t float_mantissa = 0x007FFFFF;

inline double from_float_bits(std::uint32_t bits) {
  if ((bits & ~float_sign) <= float_infinity) return std::bit_cast<float>(bits);
  return std::bit_cast<double>(std::uint64_t{bits & float_sign} << 32 | std::uint64_t{0x7FF} << 52 |
                               std::uint64_t{bits & float_mantissa} << extra_mantissa_bits);
}

inline std::uint32_t to_float_bits(double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const auto payload = static_cast<std::uint32_t>(bits >> extra_mantissa_bits) & float_mantissa;
  if (!std::isnan(value) || payload == 0) return std::bit_cast<std::uint32_t>(static_cast<float>(value));
  return (static_cast<std::uint32_t>(bits >> 32) & float_sign) | float_infinity | payload;
}

}  // namespace dynmesh
