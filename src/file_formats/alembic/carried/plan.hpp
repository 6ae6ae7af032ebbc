// Decides where each property's samples will come from. What cannot be made from the scene goes in pages.
#pragma once

#include "dynmesh/files.hpp"
#include "dynmesh/settings.hpp"
#include "file_formats/alembic/carried/origin.hpp"
#include "file_formats/alembic/schemas.hpp"

namespace dynmesh::alembic {

/// Also tells the shapes of `binding` which attributes and normals their frames are to have.
std::vector<Leaf> plan_leaves(Archive& archive, Binding& binding, const ArchiveReader& reader,
                              const ReadOptions& options, const EncodeSettings& settings);

}  // namespace dynmesh::alembic
