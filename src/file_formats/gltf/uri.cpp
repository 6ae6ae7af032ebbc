#include "file_formats/gltf/uri.hpp"

#include <array>
#include <charconv>

namespace dynmesh::gltf {

std::string decode_uri(const std::string& uri) {
  std::string path;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned char code = uri[i];
    if (code == '%' && i + 2 < uri.size()) {
      const char* end = uri.data() + i + 3;
      unsigned char escaped = 0;
      if (std::from_chars(end - 2, end, escaped, 16).ptr == end) {
        code = escaped;
        i += 2;
      }
    }
    path += static_cast<char>(code);
  }
  return path;
}

Bytes decode_data_uri(std::string_view uri) {
  static constexpr std::uint8_t no_digit = 0xFF;
  static constexpr auto digit_values = [] {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<std::uint8_t, 256> values{};
    values.fill(no_digit);
    for (std::size_t i = 0; i < digits.size(); ++i) values[digits[i]] = static_cast<std::uint8_t>(i);
    return values;
  }();
  const std::size_t comma = uri.find(',');
  if (comma == std::string_view::npos || !uri.substr(0, comma).ends_with(";base64")) {
    throw Error("its data URI is not in base 64");
  }
  const std::string_view text = uri.substr(comma + 1, uri.find('=', comma) - comma - 1);
  Bytes bytes;
  bytes.reserve(text.size() * 3 / 4);
  std::uint32_t bits = 0;
  int count = 0;
  for (const unsigned char letter : text) {
    if (letter == '\n' || letter == '\r') continue;
    if (digit_values[letter] == no_digit) throw Error("its data URI has a character that is not in base 64");
    bits = bits << 6 | digit_values[letter];
    count += 6;
    if (count < 8) continue;
    count -= 8;
    bytes.push_back(static_cast<std::uint8_t>(bits >> count));
  }
  return bytes;
}

}  // namespace dynmesh::gltf
