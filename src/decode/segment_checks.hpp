// What the decoder checks of positions and of an attribute's signal alike.
#pragma once

#include "container/segment_body.hpp"
#include "segment/layout.hpp"

namespace dynmesh {

/// Throws if decoding gave other values than the encoder's checksum covers.
void check_reconstruction(std::uint32_t found, std::uint32_t stored, const SegmentHead& head);

/// Throws unless the body has a patch with a step for each of the layout's.
void check_patches(const SegmentBody& body, const Layout& layout);

/// Bounds, in bytes, on what a body's patches take while they are decoded and afterwards.
struct PatchMemory {
  std::uint64_t peak = 0;
  std::uint64_t kept = 0;
};

PatchMemory patch_memory(const SegmentBody& body, const Layout& layout, std::uint32_t frames, bool referenced,
                         unsigned threads);

}  // namespace dynmesh
