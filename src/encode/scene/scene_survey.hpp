// What the encoder must know of a scene in world space before it can share out an error target.
#pragma once

#include "scene/poser.hpp"

namespace dynmesh::scene {

/// The centroid of some points, and how they spread around it.
struct Moments {
  double count = 0;
  Vector mean{};
  std::array<Vector, 3> scatter{};  ///< The sums of the products of the offsets from the mean.

  static Moments of(std::span<const double> positions);
  Moments moved(const Affine& map) const;
  void add(const Moments& other);
  /// The sum of the squared distances from the centroid, which the KG error is measured against.
  double squared_radius() const { return scatter[0][0] + scatter[1][1] + scatter[2][2]; }
};

struct ShapeFacts {
  // In its own space.
  std::uint32_t first_filled = 0;  ///< The first sample that has vertices.
  std::uint32_t most_vertices = 0;
  double coded = 0;  ///< The sum of every sample's vertex count.
  double squared_radius = 0;
  // In the world, over all frames and placements.
  double stretch = 0;       ///< No length grows by more than this factor.
  double shown = 0;         ///< The sum of the vertex counts.
  double error_weight = 0;  ///< The squared error that an RMS error of 1 in its own space adds up to.
  double usual_error = 0;   ///< The RMS error in its own space that suits it, where no target is given.
};

struct TransformFacts {
  Box reach;           ///< Of all that it ever moves, in its children's space.
  double stretch = 0;  ///< Of its ancestors.
  bool lossy = false;  ///< It is animated, and moves nothing but geometry.
};

struct SceneSurvey {
  std::vector<Placement> placements;
  std::vector<double> times;
  std::vector<ShapeFacts> shapes;
  std::vector<TransformFacts> transforms;
  /// For each placement, how many lossy transforms are at or above it.
  std::vector<std::uint32_t> lossy_depths;
  double vertex_frames = 0;
  double squared_radius = 0;
};

/// Reads every position and transform once, and holds one shape at a time.
SceneSurvey survey_scene(const Scene& scene, Samples& samples, MemoryLimit memory);

}  // namespace dynmesh::scene
