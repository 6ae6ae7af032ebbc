// Names and numbers as text, for people and for JSON.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace dynmesh::cli {

std::string lower_case(std::string text);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// Shows control characters and bytes that are not UTF-8 as \xNN, so that no name can drive a terminal.
std::string printable(std::string_view text);

/// Rounded to `digits` significant digits and with no exponent, which `bc` could not read.
std::string decimal(double value, int digits);
/// Such as "1.82 MB".
std::string byte_size(std::uint64_t bytes);
/// Such as "48 frames of 551 vertices".
std::string dimensions(std::uint64_t frames, std::uint64_t vertices);
/// The same where the faces may change. `vertex_frames` is the sum of every frame's vertex count.
std::string dimensions(std::uint64_t frames, std::uint64_t runs, std::uint64_t vertex_frames);

/// Lines up the cells of each column.
std::string table(const std::vector<std::vector<std::string>>& rows);

/// JSON text.
struct Json {
  std::string text = "null";
};
using JsonMembers = std::vector<std::pair<std::string, Json>>;

/// Bytes that are not UTF-8 become U+FFFD.
Json json_string(std::string_view text);
/// Null if it is not finite.
Json json_number(double value);
Json json_integer(std::uint64_t value);
Json json_boolean(bool value);
Json json_array(const std::vector<Json>& items);
Json json_object(const JsonMembers& members);

}  // namespace dynmesh::cli
