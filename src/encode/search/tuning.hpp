// The high efforts' search for coding parameters that suit one segment.
#pragma once

#include "encode/search/rate_control.hpp"

namespace dynmesh {

/// One round of coordinate descent from the control's operating point, which should be near the target.
void tune(RateControl& control, Tuning tuning);

}  // namespace dynmesh
