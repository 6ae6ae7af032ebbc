// The bytes of all the strings that a stream spells out, end to end.
#pragma once

#include <string>

#include "base/bytes.hpp"
#include "base/memory_limit.hpp"

namespace dynmesh {

/// Through zstd where that is shorter.
void write_text_pool(ByteWriter& writer, const std::string& pool);
std::string read_text_pool(ByteReader& reader, MemoryLimit memory);

}  // namespace dynmesh
