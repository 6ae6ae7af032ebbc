// What the encoder does with a frame before it holds it.
#pragma once

#include "dynmesh/sequence.hpp"

namespace dynmesh {

/// Throws if frame number `index` does not fit the sequence, or holds a number that cannot be coded.
void check_frame(const Frame& frame, std::size_t index, std::optional<std::uint32_t> declared,
                 std::size_t vertices);

/// About what holding the text of a frame takes.
double record_bytes(const Frame& frame);

}  // namespace dynmesh
