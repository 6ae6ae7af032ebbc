#pragma once

namespace dynmesh {

/// The double that holds the float nearest to `value`. GCC 12 drops a plain cast there and back where it
/// vectorises two of them together, so the float has to pass through memory.
inline double nearest_float(double value) {
  const volatile auto rounded = static_cast<float>(value);
  return rounded;
}

}  // namespace dynmesh
