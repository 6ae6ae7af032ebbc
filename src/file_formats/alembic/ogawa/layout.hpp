// The constants of Ogawa, Alembic's container. A file is a tree of groups, which list references, and blobs.
#pragma once

#include <cstdint>
#include <string_view>

namespace dynmesh::alembic {

inline constexpr std::string_view ogawa_signature = "Ogawa";
inline constexpr std::uint64_t ogawa_header_bytes = 16;
inline constexpr std::uint8_t finished_mark = 0xFF;

/// Set in a reference to a blob. The other bits are a file offset, or 0 for an empty node.
inline constexpr std::uint64_t blob_bit = std::uint64_t{1} << 63;
inline constexpr std::uint64_t digest_bytes = 16;       ///< In front of each sample's values.
inline constexpr std::uint64_t object_hash_bytes = 32;  ///< After the headers of an object's children.
/// In place of an index into the table of metadata, says that the text follows.
inline constexpr std::uint32_t inline_metadata = 255;

/// The children of the root group.
enum RootChild : std::uint8_t {
  root_layout_version,
  root_library_version,
  root_top_object,
  root_metadata,
  root_samplings,
  root_metadata_table,
  root_children
};

/// The word that starts a property's header.
namespace header {

inline constexpr std::uint32_t kind_mask = 3;
inline constexpr std::uint32_t single_elements = 3;  ///< As a kind: an array whose samples have one element.
inline constexpr int width_shift = 2;
inline constexpr int type_shift = 4;
inline constexpr std::uint32_t has_sampling = 1U << 8;
inline constexpr std::uint32_t has_changes = 1U << 9;
inline constexpr std::uint32_t homogeneous = 1U << 10;
inline constexpr std::uint32_t constant = 1U << 11;
inline constexpr int extent_shift = 12;
inline constexpr int metadata_shift = 20;

}  // namespace header
}  // namespace dynmesh::alembic
