// The default target. With no target given, each point gets the RMS error that suits its own surroundings,
// whatever else is in the file.
#pragma once

#include "encode/prepare/parts.hpp"

namespace dynmesh {

/// The KG error, in percent, of the whole scene and of each part by itself.
inline constexpr double default_kg = 0.05;
/// No point is ever off by more than this share of its spacing. A smaller share needs more corrections.
inline constexpr double default_largest_share = 0.2;

struct Tolerances {
  std::vector<double> parts;  ///< What is typical of each part.
  std::vector<float> points;
};

/// `scene_radius` is the RMS distance of all vertices from their frame's centroid.
Tolerances default_tolerances(const Parts& parts, const Points& points, const Motion& motion,
                              double scene_radius);

/// Only what is typical of each part.
std::vector<double> part_tolerances(const std::vector<Part>& parts, double scene_radius);

/// Whether a part moves by more than the rounding of its numbers.
bool really_moves(const Part& part);

}  // namespace dynmesh
