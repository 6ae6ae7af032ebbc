// What reading and writing STL share.
#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

inline constexpr std::size_t stl_title_bytes = 80;
inline constexpr std::size_t stl_header_bytes = stl_title_bytes + 4;
inline constexpr std::size_t stl_facet_bytes = 50;
/// The element channel with each binary facet's last two bytes, where programs keep a 15-bit colour.
inline constexpr std::string_view stl_attribute_channel = "stl_attribute";

inline bool is_stl(FileFormat format) {
  return format == FileFormat::stl_ascii || format == FileFormat::stl_binary;
}
bool is_stl(const std::filesystem::path& path);

/// A binary file's title may hold any bytes, such as a default colour. As a comment, those that are not
/// printable, and %, are written as % and two hexadecimal digits.
std::string title_as_comment(std::string_view title);
std::string comment_as_title(std::string_view comment);

/// The unit normal of a triangle by the right-hand rule, or zero if it has no area.
std::array<double, 3> facet_normal(const double* a, const double* b, const double* c);

}  // namespace dynmesh
