#include "cli/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace dynmesh::cli {
namespace {

struct Character {
  std::size_t bytes = 1;
  char32_t code = 0;
  bool valid = false;

  /// Includes the separators and direction overrides, which can make a name look like another.
  bool is_control() const {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
  }
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {1, lead, true};
  const std::size_t bytes = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC0 || lead > 0xF4 || text.size() < bytes) return {};
  char32_t code = lead & (0x7F >> bytes);
  for (const char next : text.substr(1, bytes - 1)) {
    if ((next & 0xC0) != 0x80) return {};
    code = code << 6 | (next & 0x3F);
  }
  constexpr std::array<char32_t, 5> smallest_code = {0, 0, 0x80, 0x800, 0x10000};
  if (code < smallest_code[bytes] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return {};
  return {bytes, code, true};
}

void append_escape(std::string& text, const char* prefix, char32_t value, int digits) {
  text += prefix;
  while (digits-- > 0) text += "0123456789abcdef"[value >> (4 * digits) & 0xF];
}

template <class... Format>
std::string characters(double value, Format... format) {
  std::array<char, 400> buffer{};  // The smallest double has 324 zeros.
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, format...).ptr};
}

}  // namespace

std::string lower_case(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return text;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) text.append(&part == parts.data() ? "" : separator).append(part);
  return text;
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const Character character = first_character(text);
    for (const char byte : text.substr(0, character.bytes)) {
      if (character.valid && !character.is_control()) {
        shown += byte;
      } else {
        append_escape(shown, "\\x", static_cast<unsigned char>(byte), 2);
      }
    }
    text.remove_prefix(character.bytes);
  }
  return shown;
}

std::string decimal(double value, int digits) {
  if (value == 0 || !std::isfinite(value)) return characters(value);
  const int decimals = std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value)))));
  std::string text = characters(value, std::chars_format::fixed, decimals);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

std::string byte_size(std::uint64_t bytes) {
  auto size = static_cast<double>(bytes);
  for (const char* unit : {" B", " kB", " MB", " GB"}) {
    if (size < 999.5) return decimal(size, 3) + unit;
    size /= 1000;
  }
  return decimal(size, 3) + " TB";
}

std::string dimensions(std::uint64_t frames, std::uint64_t vertices) {
  return std::to_string(frames) + (frames == 1 ? " frame of " : " frames of ") + std::to_string(vertices) +
         (vertices == 1 ? " vertex" : " vertices");
}

std::string dimensions(std::uint64_t frames, std::uint64_t runs, std::uint64_t vertex_frames) {
  const std::string mean = dimensions(frames, frames > 0 ? (vertex_frames + frames / 2) / frames : 0);
  return runs > 1 ? mean + " on average in " + std::to_string(runs) + " runs" : mean;
}

std::string table(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column + 1 < row.size(); ++column) {
      widths[column] = std::max(widths[column], row[column].size() + 2);
    }
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      text += row[column];
      if (column + 1 < row.size()) text.append(widths[column] - row[column].size(), ' ');
    }
    text += '\n';
  }
  return text;
}

Json json_string(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty()) {
    const Character character = first_character(text);
    if (!character.valid || character.is_control()) {
      append_escape(quoted, "\\u", character.valid ? character.code : 0xFFFD, 4);
    } else {
      if (character.code == '"' || character.code == '\\') quoted += '\\';
      quoted += text.substr(0, character.bytes);
    }
    text.remove_prefix(character.bytes);
  }
  return {quoted + '"'};
}

Json json_number(double value) { return std::isfinite(value) ? Json{characters(value)} : Json{}; }

Json json_integer(std::uint64_t value) { return {std::to_string(value)}; }

Json json_boolean(bool value) { return {value ? "true" : "false"}; }

Json json_array(const std::vector<Json>& items) {
  std::string text = "[";
  for (const Json& item : items) text.append(text.size() > 1 ? ", " : "").append(item.text);
  return {text + ']'};
}

Json json_object(const JsonMembers& members) {
  std::string text = "{";
  for (const auto& [key, value] : members) {
    text.append(text.size() > 1 ? ", " : "").append(json_string(key).text).append(": ").append(value.text);
  }
  return {text + '}'};
}

}  // namespace dynmesh::cli
