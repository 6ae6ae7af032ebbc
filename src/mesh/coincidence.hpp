// Which vertices stay together, as the copies along a seam do, and for how long.
#pragma once

#include <functional>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

/// A vertex that has its leader's position in the first `frames` frames.
struct Companion {
  std::uint32_t vertex = 0;
  std::uint32_t leader = 0;
  std::uint32_t frames = 0;
};

/// Gives the positions of one frame. They need to stay valid only until the next call.
using FrameReader = std::function<std::span<const double>(std::size_t frame)>;

/// Of each group of vertices that start at one place, all but one, by ascending `frames`. Where a group has
/// a vertex for which `leads` is true, that is its leader; otherwise the lowest is.
std::vector<Companion> find_companions(const FrameReader& read, std::size_t frames,
                                       const std::function<bool(std::uint32_t)>& leads);

/// Per vertex, the lowest one that has its position in all `frames`.
std::vector<std::uint32_t> lasting_representatives(std::span<const Companion> companions,
                                                   std::size_t vertices, std::size_t frames);

std::vector<std::uint32_t> coincident_vertices(std::span<const Frame> frames);

}  // namespace dynmesh
