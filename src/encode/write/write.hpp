// The last stage. It adds pins, ties and corrections to the coded patches, measures the frames that the
// decoder will give, and lays out the segment's bytes.
#pragma once

#include "encode/coded_patch.hpp"
#include "encode/segment.hpp"
#include "segment/finishing.hpp"

namespace dynmesh {

/// All that makes a lossy segment's frames.
struct DecodedSegment {
  Reconstruction reconstruction;  ///< It refers to the layout that the segment was written with.
  Finishing finishing;
  bool still;
};

struct WrittenSegment {
  EncodedSegment encoded;
  Errors errors;
  std::shared_ptr<const DecodedSegment> decoded;  ///< Only if it is `shown`.
  // For the next segment.
  Pins pins;
  std::optional<int> decimals;
  std::shared_ptr<const StedMeter> sted;
};

/// Whether the next segment will be predicted from this one, if this one is coded by `method`.
bool is_referenced(const Segment& segment, Method method);

/// The body's fields that do not depend on the frames. Its spans point into the arguments.
SegmentBody body_of(const Segment& segment, const Layout& layout, const CodedPatches& patches);

/// `patches` has one for each of the layout's. A trial that is only compared with others is not `shown` in
/// the progress.
WrittenSegment write_segment(const Segment& segment, const Target& target, const Layout& layout,
                             const CodedPatches& patches, bool shown);

}  // namespace dynmesh
