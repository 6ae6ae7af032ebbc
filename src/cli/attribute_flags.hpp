// The flags of `encode` that say what happens to attributes and normals.
#pragma once

#include "cli/command.hpp"
#include "dynmesh/files.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh::cli {

/// They store into the arguments, which must outlive them.
FlagGroup attribute_flags(EncodeSettings& settings, ReadOptions& read);

}  // namespace dynmesh::cli
