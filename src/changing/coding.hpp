// Small helpers for models that serve both directions.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "entropy/range_coder.hpp"

namespace dynmesh::changing {

using Indices = std::vector<std::uint32_t>;

/// What `find` gives when encoding. A decoder has nothing to look in, and does not call it.
template <class Coder, class Find>
auto to_write(Find find) {
  if constexpr (Coder::reading) {
    return decltype(find()){};
  } else {
    return find();
  }
}

/// One of `count` equally likely values, for any count above 0.
template <class Coder>
std::uint64_t code_below(Coder& coder, std::uint64_t count, std::uint64_t value) {
  if (count == 0) throw_damaged("there is nothing to choose from");
  const int shift = std::max(0, static_cast<int>(std::bit_width(count - 1)) - 12);
  const std::uint64_t high = coder.uniform(((count - 1) >> shift) + 1, value >> shift);
  value = high << shift | coder.bits(shift, value);
  if (value >= count) throw_damaged("a choice is out of range");
  return value;
}

}  // namespace dynmesh::changing
