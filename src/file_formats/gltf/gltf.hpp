// glTF 2.0 in, and GLB out. docs/gltf.md says what each direction keeps.
#pragma once

#include <filesystem>
#include <memory>

#include "dynmesh/files.hpp"

namespace dynmesh {

/// Bakes one clip of a .gltf or .glb file to world-space positions, a frame at a time.
std::unique_ptr<FrameSource> open_gltf(const std::filesystem::path& path, const ReadOptions& options);

/// Writes the first frame as a mesh, and the motion as morph targets with animated weights.
std::unique_ptr<FrameSink> create_glb(const std::filesystem::path& path, const SequenceInfo& info,
                                      const WriteOptions& options);

}  // namespace dynmesh
