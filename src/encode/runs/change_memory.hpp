// What coding a frame whose faces change takes of the memory budget, beside the pipeline's `MemoryPlan`.
#pragma once

#include "dynmesh/mesh.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh::runs {

/// Whether the budget allows for matching such a frame to the one before, and for coding it framewise.
bool fits_framewise(const Mesh& mesh, const EncodeSettings& settings);
/// Throws if it does not, with the budget that would do.
void require_framewise_memory(const Mesh& mesh, std::uint32_t frame, const EncodeSettings& settings);
/// Whether it also allows for a carrier, which is decoded while the changes are coded.
bool fits_carried(const Mesh& mesh, const EncodeSettings& settings);
/// Enough for all of that, beyond the program itself, in frames of up to `vertices` that resemble `example`.
std::uint64_t ample_bytes(const Mesh& example, std::uint32_t vertices);

}  // namespace dynmesh::runs
