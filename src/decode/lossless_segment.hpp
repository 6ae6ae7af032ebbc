// Decodes the positions of a segment that was coded bit for bit.
#pragma once

#include "base/bytes.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

struct LosslessFrames {
  std::vector<Frame> frames;  ///< Only their positions are set.
  std::uint32_t checksum = 0;
};

LosslessFrames decode_lossless(const Mesh& mesh, std::uint32_t frames, ByteSpan values, unsigned threads);

/// An upper bound on what `decode_lossless` holds.
std::uint64_t lossless_decoder_bytes(std::uint64_t vertices, std::uint32_t frames);

}  // namespace dynmesh
