// The description of a channel and its values in the first frame, as a mesh stream holds them.
#pragma once

#include "base/bytes.hpp"
#include "base/memory_limit.hpp"
#include "dynmesh/mesh.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

/// Writes all of `channel` but its name. `graph` joins its neighbouring rows.
void write_channel(ByteWriter& writer, const Channel& channel, const Graph& graph);

/// Sets the kind, type and width of `channel`, and returns its coded values.
ByteSpan read_channel(ByteReader& reader, Channel& channel);

/// Gives `channel` room for `rows` rows, if `values` and the memory limit allow that many. `held` counts the
/// bytes of the channels so far.
void allocate_channel(Channel& channel, std::size_t rows, ByteSpan values, MemoryLimit memory,
                      std::uint64_t& held);

}  // namespace dynmesh
