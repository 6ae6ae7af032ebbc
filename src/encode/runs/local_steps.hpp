// The default target for frames that are coded one by one: the coarsest step that suits each vertex's
// surroundings.
#pragma once

#include "encode/runs/vertex_matching.hpp"

namespace dynmesh::runs {

/// Vertices that coincide get the same step, so that they stay together.
std::vector<float> local_steps(const Posed& posed, unsigned threads);

}  // namespace dynmesh::runs
