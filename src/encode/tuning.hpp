// The high efforts' search for settings that suit one segment.
#pragma once

#include "encode/rate_control.hpp"

namespace dynmesh {

/// Coordinate descent on the control's attempt, whose step should be near the goal already.
void tune(const Source& source, const Model& model, RateControl& control, const Search& search);

}  // namespace dynmesh
