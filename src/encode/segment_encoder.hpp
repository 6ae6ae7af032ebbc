// The way from one segment's frames to its bytes. Start reading the encoder here.
#pragma once

#include <variant>

#include "encode/segment.hpp"

namespace dynmesh {

struct DecodedSegment;

struct SegmentResult {
  EncodedSegment encoded;
  History history;  ///< For the next segment.
  /// Lossy coding was tried, could not meet the error target, and gave way to lossless coding.
  bool missed_target = false;
  std::optional<std::string> ruin = {};  ///< A warning, if meeting the target has ruined a part.
  /// Null if the segment is lossless. It needs the layout in `history`.
  std::shared_ptr<const DecodedSegment> decoded = {};
};

/// The segment does not fit in memory, and should be cut into pieces of about this length.
struct TooLong {
  std::uint32_t frames;
};

std::variant<SegmentResult, TooLong> encode_segment(const Job& job, const History& history,
                                                    const SegmentRequest& request);

}  // namespace dynmesh
