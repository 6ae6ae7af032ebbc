// The quick tool for a part of the values. FROZEN.
#pragma once

#include "base/bytes.hpp"
#include "exact/lattice.hpp"
#include "exact/value_part.hpp"

namespace dynmesh {

/// `scratch` lends its storage from one part to the next, since fresh pages cost as much as the coding.
Bytes encode_quick(const ValuePart& part, const Lattice& lattice, ValueFrames frames,
                   std::vector<float>& scratch);

/// Sets the part's rows in each of `frames`.
void decode_quick(const ValuePart& part, ByteSpan bytes, std::span<const std::span<double>> frames,
                  std::vector<float>& scratch);

/// An upper bound on the working memory of either direction.
std::uint64_t quick_coder_bytes(std::uint64_t rows, std::uint32_t width, std::uint32_t frame_count);

/// Throws if `bytes` are too few for that many rows.
void expect_quick(ByteSpan bytes, std::uint64_t rows);

}  // namespace dynmesh
