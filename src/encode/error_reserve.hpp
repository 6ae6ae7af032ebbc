// Short blocks pass the error that they leave unused on to the next. A block may then land well below its
// target, which spares most blocks a second trial, and the whole sequence still lands close to its own.
#pragma once

#include <algorithm>

#include "encode/target.hpp"

namespace dynmesh {

struct ErrorReserve {
  /// How far below its target a block may land. More saves trials, and makes the error vary between blocks.
  static constexpr double block_leeway = 0.04;
  /// The same for the whole sequence, which the last block has to bring about.
  static constexpr double sequence_leeway = 0.01;

  double allowed = 0;  ///< The squared error that the blocks so far were allowed,
  double unused = 0;   ///< and how much of it they left.

  /// A block's own target with the reserve added. `followed` says that more blocks are certain to come.
  Target added_to(Target target, bool followed) const {
    const double own = target.limit;
    target.limit += std::min(unused, 2 * block_leeway * own);
    target.leeway = followed ? block_leeway : std::min(block_leeway, sequence_leeway * (allowed + own) / own);
    return target;
  }

  /// `usage` is that of the `given` target.
  ErrorReserve after(const Target& own, const Target& given, double usage) const {
    return {allowed + own.limit, given.limit * (1 - usage * usage)};
  }
};

}  // namespace dynmesh
