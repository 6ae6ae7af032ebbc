#pragma once

#include <cstdio>
#include <optional>

namespace dynmesh {

bool is_terminal(std::FILE* stream);

/// How many characters fit on a line, if `stream` is a terminal that says so.
std::optional<unsigned> terminal_width(std::FILE* stream);

}  // namespace dynmesh
