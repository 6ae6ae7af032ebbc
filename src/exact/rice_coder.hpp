// Plain bits and Rice codes (Rice 1979), the lowest bit of each byte first. As with the range coder, the
// writer and the reader have the same methods, each of which returns the value that was coded. FROZEN.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "base/bytes.hpp"

namespace dynmesh {

/// A quotient of this size or more is spelt by its length, which bounds what a poor parameter can cost.
inline constexpr int rice_escape = 12;
/// The most bits that one load or store of 8 bytes is sure to cover.
inline constexpr int most_bits_at_once = 56;

constexpr std::uint64_t low_bits(std::uint64_t value, int count) {
  return value & ((std::uint64_t{1} << count) - 1);
}

/// 0, -1, 1, -2 ... become 0, 1, 2, 3 ..., for numbers in two's complement.
constexpr std::uint64_t fold(std::uint64_t value) { return value << 1 ^ (0 - (value >> 63)); }
constexpr std::uint64_t unfold(std::uint64_t value) { return value >> 1 ^ (0 - (value & 1)); }

class RiceWriter {
 public:
  static constexpr bool reading = false;

  /// `value` fits in `count` bits, up to 64.
  std::uint64_t bits(int count, std::uint64_t value) {
    if (count > most_bits_at_once) {
      put(32, low_bits(value, 32));
      put(count - 32, value >> 32);
    } else {
      put(count, value);
    }
    return value;
  }

  /// The quotient by 2^`shift` as that many 0s and a 1, then the remainder. `shift` is below 64.
  [[gnu::always_inline]] std::uint64_t rice(int shift, std::uint64_t value) {
    const std::uint64_t quotient = value >> shift;
    if (quotient >= rice_escape || shift > most_bits_at_once - rice_escape) return long_rice(shift, value);
    put(static_cast<int>(quotient) + 1 + shift, (low_bits(value, shift) << 1 | 1) << quotient);
    return value;
  }

  Bytes finish() {
    bytes_.resize(size_ + (filled_ > 0));
    bytes_.shrink_to_fit();
    return std::move(bytes_);
  }

 private:
  [[gnu::noinline]] std::uint64_t long_rice(int shift, std::uint64_t value) {
    const std::uint64_t quotient = value >> shift;
    if (quotient < rice_escape) {
      put(static_cast<int>(quotient) + 1, std::uint64_t{1} << quotient);
    } else {
      const int length = static_cast<int>(std::bit_width(quotient)) - 1;
      put(rice_escape, 0);
      put(6, length);
      bits(length, low_bits(quotient, length));
    }
    bits(shift, low_bits(value, shift));
    return value;
  }

  [[gnu::always_inline]] void put(int count, std::uint64_t value) {
    if (size_ + 8 > bytes_.size()) [[unlikely]]
      bytes_.resize(size_ + bytes_per_growth);
    const std::uint64_t word = pending_ | value << filled_;
    const int filled = filled_ + count;
    std::uint8_t* const out = bytes_.data() + size_;
    size_ += filled / 8;
    filled_ = filled % 8;
    pending_ = word >> (filled & ~7);
    for (int i = 0; i < 8; ++i) out[i] = static_cast<std::uint8_t>(word >> (8 * i));
  }

  /// Growing by little leaves the vector's spare capacity untouched, and so without pages.
  static constexpr std::size_t bytes_per_growth = 4096;

  Bytes bytes_;
  std::size_t size_ = 0;       ///< Of the bytes that are complete.
  std::uint64_t pending_ = 0;  ///< The `filled_` bits after them.
  int filled_ = 0;
};

class RiceReader {
 public:
  static constexpr bool reading = true;

  explicit RiceReader(ByteSpan bytes) : bytes_(bytes) {}

  std::uint64_t bits(int count, std::uint64_t /*value*/ = 0) {
    if (count <= most_bits_at_once) return take(count);
    const std::uint64_t low = take(32);
    return take(count - 32) << 32 | low;
  }

  [[gnu::always_inline]] std::uint64_t rice(int shift, std::uint64_t /*value*/ = 0) {
    const std::uint64_t word = peek();
    const int quotient = std::countr_zero(word | 1U << rice_escape);
    if (quotient == rice_escape || shift > most_bits_at_once - rice_escape) return long_rice(shift, quotient);
    position_ += quotient + 1 + shift;
    return std::uint64_t(quotient) << shift | low_bits(word >> (quotient + 1), shift);
  }

  /// Throws if more was read than there is.
  void check() const {
    if (position_ > 8 * std::uint64_t{bytes_.size()}) throw_damaged("coded data ends early");
  }

 private:
  [[gnu::noinline]] std::uint64_t long_rice(int shift, std::uint64_t quotient) {
    position_ += quotient + (quotient < rice_escape);
    if (quotient == rice_escape) {
      const auto length = static_cast<int>(take(6));
      quotient = std::uint64_t{1} << length | bits(length);
    }
    return quotient << shift | bits(shift);
  }

  std::uint64_t take(int count) {
    const std::uint64_t value = low_bits(peek(), count);
    position_ += count;
    return value;
  }

  [[gnu::always_inline]] std::uint64_t peek() const {
    const std::uint64_t at = position_ / 8;
    if (std::endian::native != std::endian::little || at + 8 > bytes_.size()) [[unlikely]]
      return peek_bytewise();
    std::uint64_t word = 0;
    std::memcpy(&word, bytes_.data() + at, 8);
    return word >> position_ % 8;
  }

  [[gnu::noinline]] std::uint64_t peek_bytewise() const {
    check();
    const ByteSpan rest = bytes_.subspan(position_ / 8);
    std::uint64_t word = 0;
    for (std::size_t i = 0; i < std::min<std::size_t>(rest.size(), 8); ++i)
      word |= std::uint64_t{rest[i]} << (8 * i);
    return word >> position_ % 8;
  }

  ByteSpan bytes_;
  std::uint64_t position_ = 0;  ///< In bits.
};

}  // namespace dynmesh
