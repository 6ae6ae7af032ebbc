#pragma once

#include "base/simd.hpp"

namespace dynmesh::test {

/// Calls `action` under each instruction set that this processor has, from the scalar one up.
template <class Action>
void at_every_simd_level(Action action) {
  struct Restore {
    ~Restore() { limit_simd_level(SimdLevel::avx512); }
  } restore;
  const int best = static_cast<int>(simd_level());
  for (int level = 0; level <= best; ++level) {
    limit_simd_level(static_cast<SimdLevel>(level));
    action(level);
  }
}

}  // namespace dynmesh::test
