#pragma once

#include <filesystem>
#include <optional>

#include "platform/file.hpp"

namespace dynmesh {

/// A file for reading and writing that has no name, so it vanishes with the process however that ends.
/// Without a `folder` it goes to the first of $TMPDIR, /var/tmp, /tmp and the current folder that can be
/// written to and is not kept in memory. `advice` ends its name in messages, and says how to move it.
File temporary_file(const std::optional<std::filesystem::path>& folder = {},
                    const std::string& advice = "TMPDIR chooses the folder");

}  // namespace dynmesh
