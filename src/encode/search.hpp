// The fourth stage. It picks a partition and a model by trial, and then brings that model to the target.
#pragma once

#include "encode/rate_control.hpp"

namespace dynmesh {

/// The finished search. Its `best` is unset if no lossy coding meets an error target.
RateControl search_segment(const Segment& segment, const Target& target);

}  // namespace dynmesh
