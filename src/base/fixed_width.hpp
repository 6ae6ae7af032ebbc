#pragma once

#include <cstddef>
#include <type_traits>

#include "base/invariant.hpp"

namespace dynmesh {

/// Calls `action` with `width`, 1 to 4, as a constant, so that its loops over a row unroll.
template <class Action>
void with_width(std::size_t width, Action action) {
  DYNMESH_ASSERT(width >= 1 && width <= 4);
  if (width == 1) return action(std::integral_constant<std::size_t, 1>());
  if (width == 2) return action(std::integral_constant<std::size_t, 2>());
  if (width == 3) return action(std::integral_constant<std::size_t, 3>());
  action(std::integral_constant<std::size_t, 4>());
}

}  // namespace dynmesh
