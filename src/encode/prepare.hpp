// The first stage. It welds coincident vertices, finds those that never move, and measures the frames.
#pragma once

#include "encode/segment.hpp"

namespace dynmesh {

/// The arguments must outlive the result.
Segment prepare_segment(const Mesh& mesh, NumberType position_type, const EncodeSettings& settings,
                        const History& history, const SegmentRequest& request);

}  // namespace dynmesh
