// What mesh.hpp, sequence.hpp and limits.hpp promise. Encoders check their input and decoders their
// output with the same functions, each of which throws an Error that names the fault.
#pragma once

#include "dynmesh/sequence.hpp"

namespace dynmesh {

void check_mesh(const Mesh& mesh);

/// Everything but the positions.
void check_record(const Mesh& mesh, const Frame& frame);

}  // namespace dynmesh
