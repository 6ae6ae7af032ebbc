// Values of a lossy signal that are sent bit for bit: NaN, infinity, and any that the model cannot bring
// close enough. FROZEN.
#pragma once

#include <vector>

#include "base/bytes.hpp"

namespace dynmesh {

struct ExceptionalValue {
  std::uint32_t cell = 0;  ///< The row times the signal's width, plus the column.
  double value = 0;
};

/// Per frame, by ascending cell.
using Exceptions = std::vector<std::vector<ExceptionalValue>>;

Bytes encode_exceptions(Exceptions exceptions, std::uint32_t cells);
/// More than `most` are damage.
Exceptions decode_exceptions(ByteSpan bytes, std::size_t frames, std::uint32_t cells, std::uint64_t most);

}  // namespace dynmesh
