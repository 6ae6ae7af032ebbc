// The first stage. It measures the frames, welds and ties the vertices that coincide, finds those that never
// move, and works out how precise each part of the scene has to be.
#pragma once

#include "encode/segment.hpp"

namespace dynmesh {

/// `history` must outlive the result.
Segment prepare_segment(const Job& job, const History& history, const SegmentRequest& request);

}  // namespace dynmesh
