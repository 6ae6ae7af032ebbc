// Small facts about each vertex that the connectivity helps to predict.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

/// `representative[v]` is the lowest vertex that coincides with v, which may be v.
Bytes encode_weld(const Mesh& mesh, std::span<const std::uint32_t> representative);
std::vector<std::uint32_t> decode_weld(const Mesh& mesh, ByteSpan bytes);

/// One label for each vertex; cheap where neighbours tend to agree.
Bytes encode_labels(const Graph& graph, std::span<const std::uint8_t> labels);
std::vector<std::uint8_t> decode_labels(const Graph& graph, ByteSpan bytes);

}  // namespace dynmesh
