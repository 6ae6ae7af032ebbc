#pragma once

#include <ostream>
#include <span>

#include "dynmesh/error.hpp"
#include "file_formats/gltf/batches.hpp"
#include "file_formats/gltf/morph_fitter.hpp"

namespace dynmesh::gltf {

/// Writes one node for each object and, if there are targets, one clip with a key at each of `times`.
void write_glb(std::ostream& stream, const SequenceInfo& info, const Batches& batches, const MorphFit& fit,
               std::span<const float> times, const WarningHandler& warn);

}  // namespace dynmesh::gltf
