// The parts of a Mesh that few have: element channels, the order of properties and the frame rate. FROZEN.
#pragma once

#include "base/bytes.hpp"
#include "base/memory_limit.hpp"
#include "dynmesh/mesh.hpp"

namespace dynmesh {

/// Empty if the mesh has none of them.
Bytes encode_mesh_extras(const Mesh& mesh);

/// `mesh` must have its elements. `held` counts the bytes of its channels so far.
void decode_mesh_extras(ByteSpan bytes, Mesh& mesh, MemoryLimit memory, std::uint64_t held);

}  // namespace dynmesh
