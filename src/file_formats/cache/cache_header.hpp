// PC2 and MDD: a header, then x, y and z of each vertex as 32-bit floats, frame by frame. MDD has a
// time for each frame between the two.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

inline constexpr std::string_view pc2_magic{"POINTCACHE2\0", 12};

struct CacheHeader {
  std::int32_t version = 1;
  std::int32_t vertex_count = 0;
  std::int32_t frame_count = 0;
  float start_frame = 0;
  float frames_per_sample = 1;
};

constexpr std::endian cache_byte_order(FileFormat format) {
  return format == FileFormat::pc2 ? std::endian::little : std::endian::big;
}

constexpr std::size_t cache_header_size(FileFormat format) { return format == FileFormat::pc2 ? 32 : 8; }

std::string cache_header_bytes(CacheHeader header, FileFormat format);

/// Throws for a short or foreign header, and for counts over the limits. The frame count may be 0 or less.
CacheHeader parse_cache_header(std::string_view bytes, FileFormat format, const std::string& name);

}  // namespace dynmesh
