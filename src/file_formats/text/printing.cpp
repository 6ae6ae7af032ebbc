#include "file_formats/text/printing.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "file_formats/text/scanner.hpp"

namespace dynmesh {
namespace {

constexpr std::size_t number_room = 32;  // The longest is a sign, "0." and 22 decimals.
constexpr double exact_digits = 1e15;    // Below it, scaling a double cannot change its nearest integer.

char* print_shortest(char* at, double value) {
  const double size = std::abs(value);
  const bool plain = size == 0 || (size >= 1e-6 && size < exact_digits);
  const std::chars_format format = plain ? std::chars_format::fixed : std::chars_format::scientific;
  return std::to_chars(at, at + number_room, value, format).ptr;
}

char* print_rounded(char* at, double value, int decimals) {
  const double scaled = std::abs(value) * powers_of_ten[decimals];
  if (!(scaled < exact_digits)) return print_shortest(at, value);
  auto digits = static_cast<std::uint64_t>(std::llrint(scaled));
  if (std::signbit(value) && (digits != 0 || value == 0)) *at++ = '-';
  for (; decimals > 0 && digits % 10 == 0; --decimals) digits /= 10;
  // Built backwards, then copied at a fixed size, which needs no call.
  char reversed[2 * number_room] = {};
  char* const end = reversed + number_room;
  char* start = end;
  for (int i = 0; i < decimals; ++i, digits /= 10) *--start = static_cast<char>('0' + digits % 10);
  if (decimals > 0) *--start = '.';
  do {
    *--start = static_cast<char>('0' + digits % 10);
    digits /= 10;
  } while (digits != 0);
  std::memcpy(at, start, number_room);
  return at + (end - start);
}

}  // namespace

void append_numbers(std::string& text, std::span<const double> values, std::optional<int> decimals) {
  const bool rounded = decimals && *decimals >= 0 && *decimals < std::ssize(powers_of_ten);
  char line[8 * number_room];
  char* at = line;
  for (const double value : values) {
    if (std::end(line) - at < static_cast<std::ptrdiff_t>(2 * number_room)) {
      text.append(line, at - line);
      at = line;
    }
    *at++ = ' ';
    at = rounded ? print_rounded(at, value, *decimals) : print_shortest(at, value);
  }
  text.append(line, at - line);
}

void append_normal(std::string& text, const float* normal) {
  // Adding zero turns -0 into 0.
  const double values[] = {normal[0] + 0.0, normal[1] + 0.0, normal[2] + 0.0};
  append_numbers(text, values, normal_decimals);
}

void append_exact_normal(std::string& text, const float* normal) {
  for (const float value : std::span(normal, 3)) {
    char digits[number_room] = {' '};
    text.append(digits, std::to_chars(digits + 1, std::end(digits), value).ptr - digits);
  }
}

void append_integer(std::string& text, std::uint64_t value) {
  char digits[number_room];
  text.append(digits, std::to_chars(digits, std::end(digits), value).ptr - digits);
}

std::string rough_number(double value) {
  char digits[number_room];
  return {digits, std::to_chars(digits, std::end(digits), value, std::chars_format::general, 3).ptr};
}

std::string on_one_line(std::string_view text) {
  std::string line(text);
  for (char& letter : line) {
    if (static_cast<unsigned char>(letter) < ' ' && letter != '\t') letter = ' ';
  }
  const std::size_t last = line.find_last_not_of(" \t");
  if (last != std::string::npos && line[last] == '\\') line[last] = '/';
  return line;
}

}  // namespace dynmesh
