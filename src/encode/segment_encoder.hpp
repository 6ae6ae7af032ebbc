// The way from one segment's frames to its bytes. Start reading the encoder here.
#pragma once

#include "encode/segment.hpp"

namespace dynmesh {

struct SegmentResult {
  EncodedSegment encoded;
  History history;  ///< For the next segment.
  /// Lossy coding was tried, could not meet the error target, and gave way to lossless coding.
  bool missed_target = false;
};

SegmentResult encode_segment(const Mesh& mesh, NumberType position_type, const EncodeSettings& settings,
                             const History& history, const SegmentRequest& request);

}  // namespace dynmesh
