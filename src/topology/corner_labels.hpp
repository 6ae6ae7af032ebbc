// Which corners share a UV row or a normal.
#pragma once

#include <cstdint>
#include <vector>

#include "topology/traversal.hpp"

namespace dynmesh {

/// `labels` has one entry for each corner of the traversal: `no_index`, or a number in order of first use.
/// It is read when encoding and set when decoding. Returns how many labels there are.
template <class Coder>
std::uint32_t code_corner_labels(Coder& coder, const TraversedMesh& traversal, ConnectivityTool tool,
                                 std::vector<std::uint32_t>& labels);

}  // namespace dynmesh
