#pragma once

#include <filesystem>
#include <vector>

namespace dynmesh {

/// The paths that a shell pattern matches; none if it matches nothing.
std::vector<std::filesystem::path> glob_matches(const std::filesystem::path& pattern);

}  // namespace dynmesh
