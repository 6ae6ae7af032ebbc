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
    throw Error("unknown " + std::string(what) + " tool " + std::to_string(tool) +
                ": the file is damaged or needs a newer dynmesh");
  }
  return tool;
}

/// A stream of one tool byte and one range-coded part.
inline Bytes with_first_tool(ByteSpan coded) {
  ByteWriter writer;
  code_tool(writer, "");
  writer.rest(coded);
  return writer.finish();
}

/// The inverse of `with_first_tool`.
inline ByteSpan after_first_tool(ByteSpan bytes, const char* what) {
  ByteReader reader(bytes);
  code_tool(reader, what);
  reader.rest(bytes);
  return bytes;
}

}  // namespace dynmesh
