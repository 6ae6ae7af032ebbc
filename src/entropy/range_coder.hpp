// An adaptive binary arithmetic coder in the manner of CABAC (Marpe, Schwarz and Wiegand 2003), with
// multiplication in place of its tables.
//
// RangeEncoder and RangeDecoder have the same methods. Each takes the value to write and returns the
// value that was coded; the decoder ignores the argument. One function template thus serves both.
// FROZEN.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/bytes.hpp"

namespace dynmesh {

/// A probability that starts as a running mean and settles into an exponential average.
class BitModel {
 public:
  static constexpr std::uint32_t one = 1U << 16;
  /// Keeps every decision's cost above zero, which bounds what a few bytes can claim.
  static constexpr std::uint32_t margin = 16;

  BitModel() = default;
  /// Starts at `probability` (of a 1, in units of 2^-16) as if it had seen `seen` decisions.
  BitModel(std::uint32_t probability, std::uint32_t seen)
      : state_(probability << 6 << count_bits | std::min(seen, most_seen)) {}

  std::uint32_t probability() const { return std::clamp(state_ >> 16, margin, one - margin); }

  void update(bool bit) {
    const std::uint32_t seen = state_ & most_seen;
    const std::int64_t fine = state_ >> count_bits;
    const std::int64_t goal = bit ? (1 << 22) - 1 : 0;
    const auto moved = static_cast<std::uint32_t>(fine + (((goal - fine) * rates[seen]) >> 16));
    state_ = moved << count_bits | (seen + (seen < most_seen));
  }

 private:
  static constexpr std::uint32_t count_bits = 10;
  static constexpr std::uint32_t most_seen = (1U << count_bits) - 1;
  static constexpr auto rates = [] {
    std::array<std::uint16_t, most_seen + 1> table{};
    for (std::uint32_t seen = 0; seen <= most_seen; ++seen) table[seen] = 2 * one / (2 * seen + 4);
    return table;
  }();

  std::uint32_t state_ = 1U << 31;  // A 22-bit probability above a 10-bit count.
};

class RangeEncoder {
 public:
  static constexpr bool reading = false;

  /// `probability` is that of a 1, from BitModel::margin to BitModel::one - BitModel::margin.
  bool bit_with(std::uint32_t probability, bool value) {
    const std::uint32_t split = (range_ >> 16) * probability;
    low_ += value ? 0 : split;
    range_ = value ? split : range_ - split;
    normalise();
    return value;
  }

  bool bit(BitModel& model, bool value) {
    bit_with(model.probability(), value);
    model.update(value);
    return value;
  }

  /// One of `count` equally likely values; `count` is at most 2^16.
  std::uint32_t uniform(std::uint32_t count, std::uint32_t value) {
    range_ /= count;
    low_ += std::uint64_t{range_} * value;
    normalise();
    return value;
  }

  /// The low `count` bits of `value`, up to 64, with no model.
  std::uint64_t bits(int count, std::uint64_t value) {
    for (int left = count; left > 0;) {
      const int taken = std::min(left, 16);
      left -= taken;
      range_ >>= taken;
      low_ += std::uint64_t{range_} * ((value >> left) & ((1U << taken) - 1));
      normalise();
    }
    return count < 64 ? value & ((std::uint64_t{1} << count) - 1) : value;
  }

  /// The information written so far, to a fraction of a bit.
  double bits_written() const {
    const int whole = std::bit_width(range_) - 1;
    return 8.0 * static_cast<double>(bytes_.size() + annexes_.size()) + 33 - whole -
           static_cast<double>(range_) / (1U << whole);
  }

  /// Bytes that gain nothing from this coder. They go after its own, the first annex last.
  void annex(ByteSpan bytes) { annexes_.insert(annexes_.begin(), bytes.begin(), bytes.end()); }

  /// One byte pins the interval, because the decoder reads zeros for the three after it.
  Bytes finish() {
    low_ += top - 1;
    shift();
    if (!annexes_.empty()) bytes_.insert(bytes_.end(), 3, 0);
    bytes_.insert(bytes_.end(), annexes_.begin(), annexes_.end());
    return std::move(bytes_);
  }

 private:
  static constexpr std::uint32_t top = 1U << 24;

  void normalise() {
    for (; range_ < top; range_ <<= 8) shift();
  }

  void shift() {
    if (low_ >> 32) {
      for (auto byte = bytes_.rbegin(); byte != bytes_.rend() && ++*byte == 0;) ++byte;
    }
    bytes_.push_back(static_cast<std::uint8_t>(low_ >> 24));
    low_ = (low_ & (top - 1)) << 8;
  }

  Bytes bytes_;
  Bytes annexes_;
  std::uint64_t low_ = 0;
  std::uint32_t range_ = 0xFFFFFFFF;
};

class RangeDecoder {
 public:
  static constexpr bool reading = true;

  explicit RangeDecoder(ByteSpan bytes) : bytes_(bytes) {
    for (int i = 0; i < 4; ++i) code_ = code_ << 8 | next_byte();
  }

  bool bit_with(std::uint32_t probability, bool /*value*/ = false) {
    const std::uint32_t split = (range_ >> 16) * probability;
    const bool value = code_ < split;
    code_ -= value ? 0 : split;
    range_ = value ? split : range_ - split;
    normalise();
    return value;
  }

  bool bit(BitModel& model, bool /*value*/ = false) {
    const bool value = bit_with(model.probability());
    model.update(value);
    return value;
  }

  std::uint32_t uniform(std::uint32_t count, std::uint32_t /*value*/ = 0) {
    range_ /= count;
    return take(count);
  }

  std::uint64_t bits(int count, std::uint64_t /*value*/ = 0) {
    std::uint64_t value = 0;
    for (int left = count; left > 0;) {
      const int taken = std::min(left, 16);
      left -= taken;
      range_ >>= taken;
      value = value << taken | take(1U << taken);
    }
    return value;
  }

  ByteSpan annex(std::uint64_t size) {
    if (size == 0) return {};
    if (position_ > bytes_.size() || size > bytes_.size() - position_)
      throw_damaged("an annex is longer than its section");
    const ByteSpan taken = bytes_.last(size);
    bytes_ = bytes_.first(bytes_.size() - size);
    return taken;
  }

  /// Throws unless the unread bytes can hold `decisions` binary decisions. Call it before allocating
  /// for a count that the file claims.
  void expect(std::uint64_t decisions, const char* what) const {
    if (decisions / most_decisions_per_byte > bytes_.size() + 4 - position_) {
      throw_damaged(std::string("too few bytes for ") + what);
    }
  }

 private:
  static constexpr std::uint32_t top = 1U << 24;
  static constexpr std::uint64_t most_decisions_per_byte = 8 * BitModel::one / BitModel::margin;

  std::uint32_t take(std::uint32_t count) {
    const std::uint32_t value = std::min(code_ / range_, count - 1);
    code_ -= value * range_;
    normalise();
    return value;
  }

  void normalise() {
    for (; range_ < top; range_ <<= 8) code_ = code_ << 8 | next_byte();
  }

  std::uint32_t next_byte() {
    if (position_ < bytes_.size()) [[likely]] {
      return bytes_[position_++];
    }
    if (position_++ >= bytes_.size() + 3) throw_damaged("coded data ends early");
    return 0;
  }

  ByteSpan bytes_;
  std::size_t position_ = 0;
  std::uint32_t code_ = 0;
  std::uint32_t range_ = 0xFFFFFFFF;
};

}  // namespace dynmesh
