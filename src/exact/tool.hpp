// The byte that starts each stream and names the tool that wrote it.
#pragma once

#include <string>

#include "base/bytes.hpp"

namespace dynmesh {

/// Writes `tool`, or reads one and refuses it unless it is at most `newest`.
template <class Stream>
unsigned code_tool(Stream& stream, const char* what, unsigned tool = 0, unsigned newest = 0) {
  stream.number(tool, 255, "a tool identifier");
  if (tool > newest) {
    throw Error(ErrorCode::newer_format, "unknown " + std::string(what) + " tool " + std::to_string(tool) +
                                             ": the file is damaged or needs a newer dynmesh");
  }
  return tool;
}

}  // namespace dynmesh
