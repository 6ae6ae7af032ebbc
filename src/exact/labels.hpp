// A byte for each vertex of a graph, predicted from its neighbours'.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

/// One label for each vertex; cheap where neighbours tend to agree.
Bytes encode_labels(const Graph& graph, std::span<const std::uint8_t> labels);
std::vector<std::uint8_t> decode_labels(const Graph& graph, ByteSpan bytes);

}  // namespace dynmesh
