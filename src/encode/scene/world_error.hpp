// Measures a coded scene in world space, on what the decoder gives.
#pragma once

#include <istream>

#include "encode/scene/scene_survey.hpp"

namespace dynmesh::scene {

struct Distance {
  double squared = 0;  ///< Summed over vertices and frames.
  double largest = 0;

  void add(const Distance& other) {
    squared += other.squared;
    largest = std::max(largest, other.largest);
  }
};

struct WorldError {
  Distance total;
  Distance of_shapes;      ///< As it would be with exact transforms.
  Distance of_transforms;  ///< What they add to that.
};

/// Holds one track at a time.
WorldError measure_world(const Scene& scene, Samples& samples, const SceneSurvey& survey, std::istream& coded,
                         unsigned threads);

/// Holds whole frames of the scene.
double measure_sted(const Scene& scene, Samples& samples, std::istream& coded, unsigned threads);

}  // namespace dynmesh::scene
