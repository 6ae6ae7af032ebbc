// An order for points that have no faces, in which each is near the one before.
#pragma once

#include "changing/coding.hpp"

namespace dynmesh::runs {

/// The points in the order of a Morton curve.
changing::Indices nearby_order(std::span<const double> positions);

}  // namespace dynmesh::runs
