// Picks objects by their paths.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "dynmesh/sequence.hpp"

namespace dynmesh::scene {

/// `*` stands for any text, `?` for one byte, and `[a-c]` and `[!a-c]` for one of a set. A glob picks an
/// object if it matches the path of that object or of an ancestor. One that does not start with a slash may
/// leave out leading names.
bool picks(std::string_view glob, std::string_view path);

/// Which of `paths` any of `globs` picks; all, if there are none. Throws if a glob picks nothing.
std::vector<bool> pick(std::span<const std::string> globs, std::span<const std::string> paths);

}  // namespace dynmesh::scene
