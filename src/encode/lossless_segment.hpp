// Codes a segment's positions bit for bit, with no temporal model.
#pragma once

#include "container/heads.hpp"

namespace dynmesh {

/// The body of a lossless segment. `records` is the frames' coded records.
Bytes encode_lossless(const Mesh& mesh, std::span<const Frame> frames, ByteSpan records,
                      const EncodeSettings& settings);

}  // namespace dynmesh
