// The last stage. It adds pins, ties and corrections to the coded patches, measures the frames that the
// decoder will give, and lays out the segment's bytes.
#pragma once

#include "encode/coded_patch.hpp"
#include "encode/segment.hpp"

namespace dynmesh {

struct WrittenSegment {
  EncodedSegment encoded;
  Errors errors;
  // For the next segment.
  Pins pins;
  std::optional<int> decimals;
  std::shared_ptr<const StedMeter> sted;
};

/// Whether the next segment will be predicted from this one, if this one is coded by `method`.
bool is_referenced(const Segment& segment, Method method);

/// `patches` has one for each of the layout's. A trial that is only compared with others is not `shown` in
/// the progress.
WrittenSegment write_segment(const Segment& segment, const Target& target, const Layout& layout,
                             const CodedPatches& patches, bool shown);

}  // namespace dynmesh
