#include "encode/prepare/tolerances.hpp"

#include <cmath>
#include <limits>
#include <map>

namespace dynmesh {
namespace {

// Each of these trades bits for how closely the result follows the original.
/// Of a point's spacing. It tilts faces by about a degree.
constexpr double spacing_share = 0.02;
/// Of the motion around a point, so that a small vibration survives.
constexpr double motion_share = 0.03;
/// Where motion dies away, as near a fixed edge, it counts as at least this share of its part's.
constexpr double least_local_motion = 0.125;
/// Up to this many parts of one size are each held to their own radius. More of them, such as hairs, leaves
/// or fragments, are one object, as large as they would be side by side.
constexpr double most_lone_parts = 4;

int size_class(const Part& part) { return std::ilogb(part.radius); }

/// Per part, the radius of the object that it stands for, and at most the scene's.
std::vector<double> object_radii(const std::vector<Part>& parts, double scene_radius) {
  std::map<int, double> counts;
  for (const Part& part : parts) {
    if (part.radius > 0) ++counts[size_class(part)];
  }
  std::vector<double> radii;
  radii.reserve(parts.size());
  for (const Part& part : parts) {
    double alike = 0;
    for (int offset = -1; part.radius > 0 && offset <= 1; ++offset)
      alike += counts[size_class(part) + offset];
    const double own = part.radius * std::sqrt(std::max(1.0, alike / most_lone_parts));
    radii.push_back(part.radius > 0 ? std::min(own, scene_radius) : scene_radius);
  }
  return radii;
}

double tolerance(const Part& part, double radius, double spacing, double motion) {
  double least = default_kg / 100 * radius;
  if (spacing > 0) least = std::min(least, spacing_share * spacing);
  // Following motion more finely than the input's own rounding would keep nothing but that rounding.
  if (really_moves(part)) least = std::min(least, std::max(motion_share * motion, part.resolution / 2));
  return std::max<double>(least, std::numeric_limits<float>::min());
}

}  // namespace

bool really_moves(const Part& part) { return part.motion > 2 * part.resolution; }

std::vector<double> part_tolerances(const std::vector<Part>& parts, double scene_radius) {
  std::vector<double> result = object_radii(parts, scene_radius);
  for (std::size_t index = 0; index < parts.size(); ++index)
    result[index] = tolerance(parts[index], result[index], parts[index].spacing, parts[index].motion);
  return result;
}

Tolerances default_tolerances(const Parts& parts, const Points& points, const Motion& motion,
                              double scene_radius) {
  const std::vector<double> radii = object_radii(parts.list, scene_radius);
  Tolerances result{part_tolerances(parts.list, scene_radius), {}};
  result.points.reserve(points.count());
  for (std::uint32_t point = 0; point < points.count(); ++point) {
    const Part& part = parts.list[parts.part_of[point]];
    const float own = motion.amplitudes[points.vertex_of[point]];
    // A point that never moves is pinned, so it has no motion to lose.
    double around = own == 0 ? part.motion : std::max<double>(own, least_local_motion * part.motion);
    for (const std::uint32_t other : points.graph.ring(point))
      around = std::max<double>(around, motion.amplitudes[points.vertex_of[other]]);
    result.points.push_back(
        static_cast<float>(tolerance(part, radii[parts.part_of[point]], parts.spacings[point], around)));
  }
  return result;
}

}  // namespace dynmesh
