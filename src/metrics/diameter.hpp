#pragma once

#include <span>

namespace dynmesh {

/// The largest distance between two vertices, exact to rounding; 0 for fewer than two.
double diameter(std::span<const double> positions);

}  // namespace dynmesh
