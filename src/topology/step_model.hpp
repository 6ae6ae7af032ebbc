// FROZEN: format 1 fixes the decisions and their contexts.
#pragma once

#include "entropy/integer_model.hpp"

namespace dynmesh {

/// Codes an index by its step from another. Steps tend to go one way, so the sign has a model too.
class StepModel {
 public:
  /// Throws unless the index is below `end`.
  template <class Coder>
  std::uint32_t code(Coder& coder, std::uint32_t index, std::uint32_t from, std::size_t end,
                     const char* what) {
    const std::uint64_t size = sizes_.code_at_most(coder, distance(index, from), ~0U, what);
    const bool down = size != 0 && coder.bit(downs_[size > 1], index < from);
    const std::uint64_t coded = down ? from - size : from + size;
    if (coded >= end) throw_damaged(std::string(what) + " is out of range");
    return static_cast<std::uint32_t>(coded);
  }

  static std::uint32_t distance(std::uint32_t a, std::uint32_t b) { return a < b ? b - a : a - b; }

 private:
  IntegerModel sizes_;
  std::array<BitModel, 2> downs_;
};

}  // namespace dynmesh
