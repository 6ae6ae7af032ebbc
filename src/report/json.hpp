// JSON that is safe inside a <script> element. Each function returns the text of one value.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace dynmesh::report::json {

inline constexpr const char* null = "null";

/// Infinity becomes a number so large that JavaScript reads it as Infinity.
std::string number(double value);
std::string text(std::string_view value);
/// A string that holds the values' little-endian bytes in base 64.
std::string words(std::span<const std::uint16_t> values);
std::string object(std::initializer_list<std::pair<std::string_view, std::string_view>> members);

template <class Items, class Convert>
std::string array(const Items& items, const Convert& convert) {
  std::string result = "[";
  for (const auto& item : items) {
    if (result.size() > 1) result += ',';
    result += convert(item);
  }
  result += ']';
  return result;
}

}  // namespace dynmesh::report::json
