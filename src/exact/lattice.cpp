// Powers of ten up to 10^22 are doubles, so one multiplication or division turns a decimal of up to 15 digits
// into the double that a parser gives for it (Clinger 1990).
//
// FROZEN: format 1 fixes each lattice's numbering and spacing.
#include "exact/lattice.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "base/bytes.hpp"
#include "exact/channels.hpp"

namespace dynmesh {
namespace {

constexpr int most_digits = 15;
constexpr int most_exponent = 22;
constexpr double largest_whole = 0x1p52;
constexpr double largest_float = std::numeric_limits<float>::max();

constexpr auto powers = [] {
  std::array<double, most_exponent + 1> table{1};
  for (int i = 1; i <= most_exponent; ++i) table[i] = 10 * table[i - 1];
  return table;
}();

/// The nearest whole number, ties to even, up to 2^52.
double nearest(double magnitude) {
  return (std::min(magnitude, largest_whole) + largest_whole) - largest_whole;
}

double shifted(double value, int exponent) {
  return exponent < 0 ? value / powers[-exponent] : value * powers[exponent];
}

/// The least exponent of ten, from -22 to 22, that leaves `magnitude` with at most `digits` whole digits.
int last_digit_exponent(double magnitude, int digits) {
  const int binary = static_cast<int>(std::bit_cast<std::uint64_t>(magnitude) >> 52) - 1023;
  // 1233 / 4096 is near enough to log10(2) for the guess to be right or one too low.
  const int guess = std::clamp((binary * 1233 >> 12) + 1 - digits, -most_exponent, most_exponent - 1);
  return guess + (shifted(magnitude, -guess) >= powers[digits]);
}

double round_to_digits(double magnitude, int digits) {
  const int exponent = last_digit_exponent(magnitude, digits);
  return shifted(nearest(shifted(magnitude, -exponent)), exponent);
}

float to_float(double magnitude) { return static_cast<float>(std::min(magnitude, largest_float)); }
std::int64_t float_index(double magnitude) { return std::bit_cast<std::int32_t>(to_float(magnitude)); }

double float_at(std::int64_t index) {
  return std::bit_cast<float>(static_cast<std::int32_t>(std::min(index, float_index(largest_float))));
}

double shortest(double single) {
  for (int digits = 6; digits < 9; ++digits) {
    const double rounded = round_to_digits(single, digits);
    if (to_float(rounded) == single) return rounded;
  }
  return round_to_digits(single, 9);
}

}  // namespace

Lattice::Lattice(LatticeKind kind, int precision) : kind_(kind), precision_(precision) {
  const bool has_digits = kind == LatticeKind::digits || kind == LatticeKind::float_digits;
  if (precision < int{has_digits} || precision > (has_digits ? most_digits : most_precision)) {
    throw_damaged("a precision is out of range");
  }
  const bool mixed = kind == LatticeKind::float_decimals || kind == LatticeKind::decimal_floats;
  if (mixed || kind == LatticeKind::decimals) absolute_step_ = 1 / powers[precision];
  if (kind != LatticeKind::decimals) relative_step_ = kind == LatticeKind::float64 ? 0x1p-53 : 0x1p-24;
  if (kind == LatticeKind::digits) relative_step_ = 2 / powers[precision];
  if (!mixed) return;
  for (turn_ = 0x1p23; turn_ * powers[precision] >= 0x1p24;) turn_ /= 2;
  turn_index_ = static_cast<std::int64_t>(nearest(turn_ * powers[precision]));
}

std::int64_t Lattice::magnitude_index(double magnitude) const {
  switch (kind_) {
    case LatticeKind::float_decimals:
    case LatticeKind::decimal_floats:
      if (magnitude >= turn_) return turn_index_ + float_index(magnitude) - float_index(turn_);
      [[fallthrough]];
    case LatticeKind::decimals:
      return static_cast<std::int64_t>(nearest(magnitude * powers[precision_]));
    case LatticeKind::digits: {
      const int exponent = last_digit_exponent(magnitude, precision_);
      return (exponent + most_exponent) * 9 * static_cast<std::int64_t>(powers[precision_ - 1]) +
             static_cast<std::int64_t>(nearest(shifted(magnitude, -exponent)));
    }
    case LatticeKind::float64:
      return std::bit_cast<std::int64_t>(magnitude);
    default:
      return float_index(magnitude);
  }
}

double Lattice::magnitude(std::int64_t index) const {
  const double power = powers[precision_];
  const auto decimal = [&] { return static_cast<double>(index) / power; };
  const auto past_turn = [&] {
    return float_at(std::min(index - turn_index_, std::int64_t{1} << 31) + float_index(turn_));
  };
  switch (kind_) {
    case LatticeKind::decimals:
      return decimal();
    case LatticeKind::digits: {
      const auto least = static_cast<std::int64_t>(powers[precision_ - 1]);
      const auto decade = std::clamp<std::int64_t>((index - least) / (9 * least), 0, 2 * most_exponent);
      return shifted(static_cast<double>(index - decade * 9 * least),
                     static_cast<int>(decade) - most_exponent);
    }
    case LatticeKind::float_decimals:
      return index < turn_index_ ? decimal() : nearest(past_turn() * power) / power;
    case LatticeKind::decimal_floats:
      return index < turn_index_ ? to_float(decimal()) : past_turn();
    case LatticeKind::float_digits:
      return round_to_digits(float_at(index), precision_);
    case LatticeKind::float_shortest:
      return shortest(float_at(index));
    case LatticeKind::float32:
      return float_at(index);
    default:
      return std::bit_cast<double>(std::min(index, std::bit_cast<std::int64_t>(largest)));
  }
}

std::int64_t Lattice::index(double value) const {
  const double size = std::abs(value);
  const std::int64_t index = magnitude_index(size < largest ? size : largest);
  return std::signbit(value) ? ~index : index;
}

double Lattice::value(std::int64_t index) const { return index < 0 ? -magnitude(~index) : magnitude(index); }

bool Lattice::holds(double value) const { return same_bits(this->value(index(value)), value); }

}  // namespace dynmesh
