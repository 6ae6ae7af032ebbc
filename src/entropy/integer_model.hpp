// Adaptive exp-Golomb binarisation for integers of any size. FROZEN.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "entropy/range_coder.hpp"

namespace dynmesh {

class IntegerModel {
 public:
  /// The bit length in unary, the bit below the leading one with a model, and the rest plain.
  template <class Coder>
  std::uint64_t code(Coder& coder, std::uint64_t value) {
    const int wanted = std::bit_width(value);
    int length = 0;
    while (length < 64 && coder.bit(longer_[length], length < wanted)) ++length;
    if (length < 2) return length;
    const int plain = length - 2;
    const std::uint64_t leading = 2U | coder.bit(second_[plain], (value >> plain) & 1);
    return leading << plain | coder.bits(plain, value);
  }

  /// The magnitude, then a plain sign unless it is zero.
  template <class Coder>
  std::int64_t code_signed(Coder& coder, std::int64_t value) {
    const auto pattern = static_cast<std::uint64_t>(value);
    const std::uint64_t magnitude = code(coder, value < 0 ? 0 - pattern : pattern);
    const bool negative = magnitude != 0 && coder.bits(1, value < 0);
    return static_cast<std::int64_t>(negative ? 0 - magnitude : magnitude);
  }

  /// As `code`, for a value that an encoder never lets pass `most`.
  template <class Coder>
  std::uint32_t code_at_most(Coder& coder, std::uint32_t value, std::uint32_t most, const char* what) {
    const std::uint64_t coded = code(coder, value);
    if (coded > most) throw_damaged(std::string(what) + " is out of range");
    return static_cast<std::uint32_t>(coded);
  }

 private:
  std::array<BitModel, 64> longer_;
  std::array<BitModel, 63> second_;
};

}  // namespace dynmesh
