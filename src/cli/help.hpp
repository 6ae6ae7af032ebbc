#pragma once

#include <string>

#include "cli/command.hpp"

namespace dynmesh::cli {

/// Such as "-o, --output FILE".
std::string signature(const Flag& flag);

std::string program_help(const Program& program);
std::string command_help(const Program& program, const Command& command);

}  // namespace dynmesh::cli
