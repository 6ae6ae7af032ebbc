// Small facts about each vertex that the connectivity helps to predict.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "dynmesh/mesh.hpp"
#include "exact/labels.hpp"

namespace dynmesh {

/// `representative[v]` is the lowest vertex that coincides with v, which may be v.
Bytes encode_weld(const Mesh& mesh, std::span<const std::uint32_t> representative);
std::vector<std::uint32_t> decode_weld(const Mesh& mesh, ByteSpan bytes);

}  // namespace dynmesh
