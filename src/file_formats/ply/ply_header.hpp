// The header of a PLY file (Turk 1994), and the number types that it names.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

struct PlyProperty {
  std::string name;
  NumberType type = NumberType::float32;
  std::optional<NumberType> length_type;  ///< Set for a list.
};

struct PlyElement {
  std::string name;
  std::uint64_t count = 0;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  std::optional<std::endian> byte_order;  ///< Unset for ASCII.
  std::vector<PlyElement> elements;
  std::vector<std::string> textures;  ///< From MeshLab's "comment TextureFile" lines.
  std::vector<std::string> comments;  ///< The other `comment` and `obj_info` lines, each with its keyword.
};

/// Parses the front of `bytes`, and sets `size` to where the data starts.
PlyHeader parse_ply_header(std::string_view bytes, const std::string& name, std::size_t& size);

std::string ply_header_text(const PlyHeader& header);

/// Calls `use` with a zero of the C++ type for `type`; for `text` that is a double.
template <class Use>
auto with_type(NumberType type, Use use) {
  if (type == NumberType::float32) return use(float{});
  if (type == NumberType::uint8) return use(std::uint8_t{});
  if (type == NumberType::int32) return use(std::int32_t{});
  if (type == NumberType::uint32) return use(std::uint32_t{});
  if (type == NumberType::int8) return use(std::int8_t{});
  if (type == NumberType::int16) return use(std::int16_t{});
  if (type == NumberType::uint16) return use(std::uint16_t{});
  return use(double{});
}

constexpr bool is_integer(NumberType type) { return type >= NumberType::int8; }

/// Whether `type` stores `value` exactly.
bool holds(NumberType type, double value);

}  // namespace dynmesh
