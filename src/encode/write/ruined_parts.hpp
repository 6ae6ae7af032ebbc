// A stated target is a mean over the whole scene, so it can be met while a small or fine part is lost.
#pragma once

#include "encode/segment.hpp"

namespace dynmesh {

/// A warning that names the part whose error is largest for its own scale, if that error ruins it.
std::optional<std::string> ruined_part(const Segment& segment, const Errors& errors);

/// The same for a frame that was coded by itself.
std::optional<std::string> ruined_frame(std::uint32_t frame, const Mesh& mesh,
                                        std::span<const double> original, std::span<const double> decoded);

}  // namespace dynmesh
