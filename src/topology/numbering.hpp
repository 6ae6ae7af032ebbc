// The numbers that a file gives its vertices or UV rows.
#pragma once

#include <cstdint>
#include <vector>

#include "mesh/graph.hpp"
#include "topology/connectivity_tool.hpp"

namespace dynmesh {

/// `order` lists the graph's vertices by the number that the file gives them, where the graph numbers them
/// by first use. It is read when encoding and set when decoding.
template <class Coder>
void code_numbering(Coder& coder, const Graph& graph, ConnectivityTool tool,
                    std::vector<std::uint32_t>& order);

}  // namespace dynmesh
