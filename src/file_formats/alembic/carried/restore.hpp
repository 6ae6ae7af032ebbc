#pragma once

#include <functional>

#include "dynmesh/decoder.hpp"
#include "platform/file.hpp"
#include "scene/stored/scene_file.hpp"

namespace dynmesh::alembic {

/// Writes the whole archive that `input` was made from, a track at a time. Of `settings` it uses `memory` and
/// `threads`. `progress` receives the share that is done.
void restore_archive(scene::SceneFile& input, const DecodeSettings& settings,
                     const std::function<void(double)>& progress, File& output);

}  // namespace dynmesh::alembic
