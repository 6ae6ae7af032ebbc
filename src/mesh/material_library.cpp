#include "mesh/material_library.hpp"

#include <algorithm>
#include <optional>
#include <string_view>

#include "base/exact_math.hpp"

namespace dynmesh {
namespace {

constexpr std::string_view blanks = " \t\v\f";

std::string_view without_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(blanks)));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// Removes and returns what precedes the first of `ends`.
std::string_view take_until(std::string_view& text, std::string_view ends) {
  const std::string_view piece = text.substr(0, text.find_first_of(ends));
  text = without_blanks(text.substr(std::min(text.size(), piece.size() + 1)));
  return piece;
}

/// Removes a leading sign, and tells whether it was a minus.
bool take_minus(std::string_view& word) {
  const bool minus = word.starts_with('-');
  if (minus || word.starts_with('+')) word.remove_prefix(1);
  return minus;
}

/// Appends the leading digits of `word` to `number`, and returns how many there were.
double take_digits(std::string_view& word, double& number) {
  const std::size_t count = std::min(word.size(), word.find_first_not_of("0123456789"));
  for (const char digit : word.substr(0, count)) number = 10 * number + (digit - '0');
  word.remove_prefix(count);
  return static_cast<double>(count);
}

/// The next decimal number, clamped to lie from 0 to 1.
std::optional<double> take_share(std::string_view& line) {
  constexpr double largest_exponent = 300;
  std::string_view word = take_until(line, blanks);
  const bool negative = take_minus(word);
  double value = 0;
  const double whole_digits = take_digits(word, value);
  if (word.starts_with('.')) word.remove_prefix(1);
  double decimals = take_digits(word, value);
  if (whole_digits + decimals == 0) return std::nullopt;
  if (word.starts_with('e') || word.starts_with('E')) {
    word.remove_prefix(1);
    const bool smaller = take_minus(word);
    double exponent = 0;
    take_digits(word, exponent);
    decimals += smaller ? exponent : -exponent;
  }
  const double scale =
      power_of_ten(static_cast<std::uint32_t>(std::min(std::max(decimals, -decimals), largest_exponent)));
  return negative ? 0 : std::min(decimals > 0 ? value / scale : value * scale, 1.0);
}

void read_property(std::string_view keyword, std::string_view line, Appearance& appearance) {
  std::array<double, 4>& colour = appearance.colour;
  if (keyword == "Kd") {
    // One number alone is a grey.
    for (auto part = colour.begin(); part != colour.begin() + 3; ++part) {
      const std::optional<double> share = take_share(line);
      if (!share) break;
      std::fill(part, colour.begin() + 3, *share);
    }
  } else if (keyword == "d") {
    colour[3] = take_share(line).value_or(colour[3]);
  } else if (keyword == "map_Kd") {
    appearance.texture = line;
  }
  appearance.has_maps |= keyword.starts_with("map_") || keyword == "bump";
}

}  // namespace

std::map<std::string, Appearance> read_appearances(std::span<const MaterialFile> files) {
  std::map<std::string, Appearance> appearances;
  for (const MaterialFile& file : files) {
    std::string_view text = file.content;
    if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
    for (Appearance* current = nullptr; !text.empty();) {
      std::string_view line = without_blanks(take_until(text, "\r\n"));
      const std::string_view keyword = take_until(line, blanks);
      if (keyword == "newmtl") {
        current = &appearances[std::string(line)];
      } else if (current != nullptr) {
        read_property(keyword, line, *current);
      }
    }
  }
  return appearances;
}

}  // namespace dynmesh
