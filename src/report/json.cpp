#include "report/json.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace dynmesh::report::json {

std::string number(double value) {
  if (std::isnan(value)) return null;
  if (std::isinf(value)) return value > 0 ? "1e999" : "-1e999";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

std::string text(std::string_view value) {
  constexpr std::string_view hex = "0123456789abcdef";
  std::string result = "\"";
  for (const char letter : value) {
    const auto code = static_cast<unsigned char>(letter);
    // With no "<" left, nothing can end the element or open a comment in it.
    if (code < ' ' || letter == '"' || letter == '\\' || letter == '<') {
      result += {'\\', 'u', '0', '0', hex[code / 16], hex[code % 16]};
    } else {
      result += letter;
    }
  }
  return result + '"';
}

std::string words(std::span<const std::uint16_t> values) {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const std::size_t size = 2 * values.size();
  const auto byte = [&](std::size_t i) -> unsigned {
    return i < size ? (values[i / 2] >> (i % 2 * 8)) & 0xFF : 0;
  };
  std::string result = "\"";
  for (std::size_t start = 0; start < size; start += 3) {
    const unsigned group = byte(start) << 16 | byte(start + 1) << 8 | byte(start + 2);
    for (std::size_t digit = 0; digit < 4; ++digit) {
      result += start + digit <= size ? alphabet[(group >> (18 - 6 * digit)) & 63] : '=';
    }
  }
  result += '"';
  return result;
}

std::string object(std::initializer_list<std::pair<std::string_view, std::string_view>> members) {
  std::string result = "{";
  for (const auto& [key, value] : members) {
    if (result.size() > 1) result += ',';
    result.append(text(key)).append(":").append(value);
  }
  result += '}';
  return result;
}

}  // namespace dynmesh::report::json
