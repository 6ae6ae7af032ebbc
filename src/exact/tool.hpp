// The byte that starts each stream and names the tool that wrote it.
#pragma once

#include <string>

#include "base/bytes.hpp"

namespace dynmesh {

[[noreturn]] inline void throw_unknown_tool(const char* what, unsigned tool) {
  throw Error(ErrorCode::newer_format, "unknown " + std::string(what) + " tool " + std::to_string(tool) +
                                           ": the file is damaged or needs a newer dynmesh");
}

/// Writes `tool`, or reads one and refuses it unless it is at most `newest`.
template <class Stream>
unsigned code_tool(Stream& stream, const char* what, unsigned tool = 0, unsigned newest = 0) {
  stream.number(tool, 255, "a tool identifier");
  if (tool > newest) throw_unknown_tool(what, tool);
  return tool;
}

/// The same for a stream whose tool is a set of bits, all of which must be among `known`.
template <class Stream>
unsigned code_tool_bits(Stream& stream, const char* what, unsigned tool, unsigned known) {
  tool = code_tool(stream, what, tool, 255);
  if ((tool & ~known) != 0) throw_unknown_tool(what, tool);
  return tool;
}

}  // namespace dynmesh
