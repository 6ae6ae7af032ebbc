// Chooses how finely each number of each transform is kept, and codes them in blocks.
#pragma once

#include "encode/scene/scene_survey.hpp"
#include "encode/scene/spool.hpp"
#include "scene/stored/heads.hpp"

namespace dynmesh::scene {

/// `errors` has for each transform the RMS distance by which it may move the farthest vertex, in the world; 0
/// keeps it exact. It sets the operations and the length of a block in `stored`.
void encode_transforms(const Scene& scene, Samples& samples, const SceneSurvey& survey,
                       std::span<const double> errors, std::uint64_t memory, StoredScene& stored,
                       Pieces& pieces);

}  // namespace dynmesh::scene
