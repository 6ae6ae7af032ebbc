// The distinct values of a channel, such as the 256 levels of a colour that was stored as k / 255. FROZEN.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "base/memory_limit.hpp"

namespace dynmesh {

inline constexpr std::uint32_t most_palette_entries = 1U << 20;

struct Palette {
  std::vector<double> entries;       ///< Ascending. Values that differ in any bit are distinct.
  std::vector<std::uint32_t> ranks;  ///< Per value of each frame, its entry.
};

/// Nothing unless at most `most_entries` are distinct.
std::optional<Palette> find_palette(std::span<const std::span<const double>> frames,
                                    std::size_t most_entries);

/// Whether a sample of the values are all near k / 65535, as colours of 8 or 16 bits are. Their palette is
/// nearly free.
bool are_fractions(std::span<const double> values);

/// Whether most neighbouring entries have other numbers of their kind between them, which ranks would skip.
bool is_sparse(std::span<const double> entries);

Bytes encode_palette(std::span<const double> entries);
/// It has at least one entry.
std::vector<double> decode_palette(ByteSpan bytes, MemoryLimit memory);

}  // namespace dynmesh
