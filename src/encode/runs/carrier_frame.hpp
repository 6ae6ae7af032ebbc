// The base, posed as a frame with other faces has it.
#pragma once

#include "encode/runs/held_frames.hpp"

namespace dynmesh::runs {

/// Moves `pose`, a frame of `base`, to where `held` has the vertices that it carries, and gives it the
/// frame's name and time. A vertex that is gone moves on with its neighbours in `graph`, which costs next to
/// nothing to code.
void advance_carrier(Frame& pose, const Mesh& base, const Graph& graph, const HeldFrame& held);

}  // namespace dynmesh::runs
