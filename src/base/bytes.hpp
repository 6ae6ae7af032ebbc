// Byte-level fields. ByteWriter and ByteReader have the same methods, so that one function template
// can describe a layout for both directions.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "dynmesh/error.hpp"

namespace dynmesh {

using Bytes = std::vector<std::uint8_t>;
using ByteSpan = std::span<const std::uint8_t>;

/// For anything in a .dmc that no encoder writes.
[[noreturn]] inline void throw_damaged(const std::string& cause) {
  throw Error(ErrorCode::damaged, "damaged file: " + cause);
}

/// Spares each of its many callers the code that makes a string.
[[noreturn, gnu::noinline]] inline void throw_damaged(const char* cause) {
  throw_damaged(std::string(cause));
}

class ByteWriter {
 public:
  static constexpr bool reading = false;

  /// An integer, enumerator or flag from 0 to `most`, in base 128 with the low digits first.
  template <class T>
  void number(const T& value, std::uint64_t most, const char* what) {
    auto rest = static_cast<std::uint64_t>(value);
    if (rest > most)
      throw Error(ErrorCode::limit, std::string(what) + " passes the limit of " + std::to_string(most));
    for (; rest >= 0x80; rest >>= 7) bytes_.push_back(static_cast<std::uint8_t>(rest | 0x80));
    bytes_.push_back(static_cast<std::uint8_t>(rest));
  }
  void fixed(const std::uint32_t& value) { little_endian(value, 4); }
  void fixed(const float& value) { little_endian(std::bit_cast<std::uint32_t>(value), 4); }
  void fixed(const double& value) { little_endian(std::bit_cast<std::uint64_t>(value), 8); }
  /// Bytes with their length in front.
  void block(const ByteSpan& value) {
    number(value.size(), ~std::uint64_t{0}, "a block");
    rest(value);
  }
  /// Bytes that run to the end.
  void rest(const ByteSpan& value) { bytes_.insert(bytes_.end(), value.begin(), value.end()); }

  const Bytes& bytes() const { return bytes_; }
  Bytes finish() { return std::move(bytes_); }

 private:
  void little_endian(std::uint64_t value, int size) {
    for (int i = 0; i < size; ++i) bytes_.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
  }

  Bytes bytes_;
};

class ByteReader {
 public:
  static constexpr bool reading = true;

  explicit ByteReader(ByteSpan bytes) : bytes_(bytes) {}

  template <class T>
  void number(T& value, std::uint64_t most, const char* what) {
    std::uint64_t sum = 0;
    for (int shift = 0;; shift += 7) {
      if (shift > 63) throw_damaged(std::string(what) + " is too long");
      const std::uint8_t digit = take(1)[0];
      sum |= std::uint64_t{digit & 0x7FU} << shift;
      if (digit < 0x80) break;
    }
    if (sum > most) {
      throw_damaged(std::string(what) + " is " + std::to_string(sum) + ", over the limit of " +
                    std::to_string(most));
    }
    value = static_cast<T>(sum);
  }
  void fixed(std::uint32_t& value) { value = static_cast<std::uint32_t>(little_endian(4)); }
  void fixed(float& value) { value = std::bit_cast<float>(static_cast<std::uint32_t>(little_endian(4))); }
  void fixed(double& value) { value = std::bit_cast<double>(little_endian(8)); }
  void block(ByteSpan& value) {
    std::size_t size = 0;
    number(size, bytes_.size(), "the length of a block");
    value = take(size);
  }
  void rest(ByteSpan& value) { value = take(bytes_.size()); }

  std::size_t remaining() const { return bytes_.size(); }

 private:
  ByteSpan take(std::size_t size) {
    if (size > bytes_.size()) throw_damaged("a section ends early");
    const ByteSpan taken = bytes_.first(size);
    bytes_ = bytes_.subspan(size);
    return taken;
  }
  std::uint64_t little_endian(std::size_t size) {
    const ByteSpan taken = take(size);
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i) value |= std::uint64_t{taken[i]} << (8 * i);
    return value;
  }

  ByteSpan bytes_;
};

/// An enumerator that names a tool. One past `last` comes from a later release, and is refused as such.
template <class Stream, class Enum>
void tool_field(Stream& stream, Enum& value, Enum last, const char* what) {
  stream.number(value, 255, what);
  if (value > last) {
    throw Error(ErrorCode::newer_format, std::string(what) + " " + std::to_string(static_cast<int>(value)) +
                                             " is unknown to this dynmesh; upgrade dynmesh");
  }
}

}  // namespace dynmesh
