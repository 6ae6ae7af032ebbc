// One animated property of a node (glTF 2.0, appendix C).
#pragma once

#include <cstddef>
#include <vector>

namespace dynmesh::gltf {

enum class Property { translation, rotation, scale, weights };
enum class Interpolation { step, linear, cubic_spline };

struct Track {
  std::size_t node = 0;
  Property property = Property::translation;
  Interpolation interpolation = Interpolation::linear;
  std::size_t width = 0;      ///< Numbers in one value.
  std::vector<double> times;  ///< At least one, never decreasing.
  /// One value per key; for a cubic spline an in-tangent, a value and an out-tangent.
  std::vector<double> values;
};

/// How far from `time` a key may be and still count as falling on it. Keys are stored as floats, and
/// a step must not come a frame late because its time was rounded up.
double time_tolerance(double time);

/// The value at `time`. The first and last keys hold outside the track.
std::vector<double> sample(const Track& track, double time);

}  // namespace dynmesh::gltf
