// Finishes a trial's positions as the decoder will, and measures them against the original.
#pragma once

#include "encode/segment.hpp"
#include "segment/finishing.hpp"
#include "segment/reconstruction.hpp"

namespace dynmesh {

struct Measurement {
  Errors errors;
  Corrections corrections;  ///< Those that the maximum error needs.
};

/// `finishing` has no corrections yet.
Measurement measure(const Segment& segment, const Target& target, const Reconstruction& reconstruction,
                    Finishing finishing);

}  // namespace dynmesh
