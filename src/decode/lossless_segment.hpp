// Decodes the positions of a segment that was coded bit for bit.
#pragma once

#include "base/bytes.hpp"
#include "base/memory_limit.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

struct LosslessFrames {
  std::vector<Frame> frames;  ///< Only their positions are set.
  std::uint32_t checksum = 0;
};

LosslessFrames decode_lossless(const Mesh& mesh, std::uint32_t frames, ByteSpan values, unsigned threads,
                               MemoryLimit memory);

/// What the frames take. The working memory depends on the stream, and `decode_lossless` checks that itself.
std::uint64_t lossless_decoder_bytes(std::uint64_t vertices, std::uint32_t frames);

}  // namespace dynmesh
