#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace dynmesh::cli {

struct Invocation {
  const Command* command = nullptr;  ///< Null if none was named.
  Paths operands;
};

/// Calls `set` for each flag among `arguments`. Throws UsageError for an unknown flag or a bad value;
/// `invocation.command` is filled in even then.
void parse(const Program& program, const std::vector<std::string>& arguments, Invocation& invocation);

}  // namespace dynmesh::cli
