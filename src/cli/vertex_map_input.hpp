// Reads the file of --vertex-map, which vertex_map.hpp describes.
#pragma once

#include <filesystem>
#include <memory>

#include "dynmesh/sequence.hpp"

namespace dynmesh::cli {

/// The frames of `decoded` with their vertices in the order of the encoder's input. It holds one run's map at
/// a time, and throws Error, with the line, unless each lists every vertex of its frames once.
std::unique_ptr<FrameSource> in_input_order(std::unique_ptr<FrameSource> decoded,
                                            const std::filesystem::path& vertex_map);

}  // namespace dynmesh::cli
