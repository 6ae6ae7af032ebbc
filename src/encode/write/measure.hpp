// Finishes a segment's positions as the decoder will, and measures them against the original. Every guarantee
// rests on this pass.
#pragma once

#include "encode/segment.hpp"
#include "segment/finishing.hpp"
#include "segment/reconstruction.hpp"

namespace dynmesh {

struct Measurement {
  Errors errors;
  Corrections corrections;  ///< Those that the largest error needs.
  std::uint32_t checksum = 0;
  std::shared_ptr<const StedMeter> sted;  ///< It has seen this segment too.
};

/// `finishing` has no corrections yet. With `shown`, it reports its progress.
Measurement measure(const Segment& segment, const Target& target, const Reconstruction& reconstruction,
                    Finishing finishing, bool shown);

}  // namespace dynmesh
