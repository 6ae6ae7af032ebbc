// Finds the levels of a frame that has been quantised before.
#pragma once

#include "changing/levels.hpp"
#include "dynmesh/settings.hpp"
#include "encode/runs/vertex_matching.hpp"

namespace dynmesh::runs {

using changing::Levels;

/// The frame's levels, one for each axis, if they take fewer bits than `grids` and give no more error. No two
/// different numbers of an axis share a level. `finest` is the most times that a vertex's step is halved.
std::vector<Levels> useful_levels(std::span<const double> positions, std::span<const changing::Grid> grids,
                                  int finest);

/// Whether the target is so much finer than the frame's levels that a temporal model would spend most of its
/// bits on their noise. `ruled_before` is the last answer.
bool is_ruled_by_levels(const Posed& posed, const EncodeSettings& settings, bool ruled_before);

}  // namespace dynmesh::runs
