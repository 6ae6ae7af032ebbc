#pragma once

#include "dynmesh/player.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh::playback {

/// Cuts the elements wherever the object, the group or the material changes. `mesh` is the frame's.
std::vector<MeshPart> parts_of(const Mesh& mesh, const Frame& frame);

}  // namespace dynmesh::playback
