// Codes a scene: survey it, share out the target, code tracks and transforms, and measure in world space.
#pragma once

#include "dynmesh/archive.hpp"
#include "encode/scene/spool.hpp"
#include "scene/scene.hpp"

namespace dynmesh::scene {

/// `pages` are stored as they are, after all that playing needs. `samples` is read several times, and nothing
/// is written to `output` until the file is known to meet its target. Progress is counted in the scene's
/// frames.
ArchiveInfo encode_scene(const Scene& scene, Samples& samples, const Pieces& pages,
                         const EncodeSettings& settings, std::ostream& output);

}  // namespace dynmesh::scene
