// Puts the chunks of a scene in the order in which a player needs them.
#pragma once

#include "encode/scene/spool.hpp"
#include "scene/stored/heads.hpp"

namespace dynmesh::scene {

struct SceneParts {
  SceneHead head;
  StoredScene stored;
  std::unique_ptr<Pieces> tracks;
  std::unique_ptr<Pieces> transforms;
};

/// `times` are those of the frames. Without `pages` the file can still be played.
void assemble(const SceneParts& parts, const Pieces* pages, std::span<const double> times,
              std::ostream& output);

}  // namespace dynmesh::scene
