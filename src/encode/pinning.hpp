// Holds vertices that never move at one place, all through a sequence.
#pragma once

#include "encode/source.hpp"

namespace dynmesh {

/// `error` is about how far a coordinate that moves will be off.
PinGrid pin_grid_for(const Source& source, double error);

/// Fills the list of `pins`, whose grid is set, and codes it.
Bytes encode_pins(const Source& source, const Reconstruction& reconstruction, Pins& pins);

}  // namespace dynmesh
