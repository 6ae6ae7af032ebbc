#pragma once

#include "container/segment_body.hpp"
#include "segment/patch.hpp"

namespace dynmesh {

/// If `wanted` is not empty it flags the points that matter, and decoding may stop after the last of them.
DecodedPatch decode_patch(const SegmentHead& head, const SegmentBody& body, const PatchSections& sections,
                          const Surface& surface, const std::vector<bool>& wanted, PatchReference& reference);

}  // namespace dynmesh
