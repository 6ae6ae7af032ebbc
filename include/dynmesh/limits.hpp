// Readers and the decoder check these before they allocate.
#pragma once

#include <cstdint>

namespace dynmesh::limits {

inline constexpr std::uint32_t vertices = 1U << 26;
inline constexpr std::uint32_t corners = 1U << 29;
inline constexpr std::uint32_t element_size = 1U << 20;  ///< Corners of one polygon or line.
inline constexpr std::uint32_t frames = 1U << 30;
inline constexpr std::uint32_t segment_frames = 1024;
inline constexpr std::uint32_t channels = 64;
inline constexpr std::uint32_t index_entries = 1U << 20;
inline constexpr std::uint32_t line_bytes = 1U << 24;
inline constexpr std::uint32_t material_bytes = 1U << 26;
inline constexpr double coordinate = 1e30;  ///< Largest magnitude of a position.

}  // namespace dynmesh::limits
