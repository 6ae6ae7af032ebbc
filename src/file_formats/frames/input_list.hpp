#pragma once

#include <filesystem>
#include <vector>

#include "dynmesh/error.hpp"

namespace dynmesh {

/// Expands folders and globs. The result is one file of any kind, or frame files of one format in
/// frame order.
std::vector<std::filesystem::path> list_inputs(const std::vector<std::filesystem::path>& inputs,
                                               const WarningHandler& warn);

}  // namespace dynmesh
