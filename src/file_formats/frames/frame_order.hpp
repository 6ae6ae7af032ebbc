#pragma once

#include <filesystem>
#include <vector>

#include "dynmesh/error.hpp"

namespace dynmesh {

/// Sorts frame files by the numbers in their names. Files that do not fit the commonest pattern go
/// last. It warns of those, of gaps and of numbers used twice.
void sort_frames(std::vector<std::filesystem::path>& files, const WarningHandler& warn);

}  // namespace dynmesh
