// Holds vertices that never move at one place, all through a sequence.
#pragma once

#include "encode/segment.hpp"
#include "segment/reconstruction.hpp"

namespace dynmesh {

/// `error` is about how far a coordinate that moves will be off.
Pins pins_for(const Segment& segment, double error);

Bytes encode_pins(const Segment& segment, const Reconstruction& reconstruction, Pins pins);

}  // namespace dynmesh
