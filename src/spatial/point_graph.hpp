// A neighbour graph for points that have no faces. FROZEN.
#pragma once

#include "base/matrix.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

/// The features that place a point. The leading ones are its position in trajectory space.
inline constexpr std::size_t placing_features = 3;

/// Links each row to its nearest others in the first `placing_features` columns.
Graph nearest_neighbour_graph(const Matrix<float>& features);

}  // namespace dynmesh
