#include "base/simd.hpp"

#include <algorithm>
#include <atomic>

namespace dynmesh {
namespace {

std::atomic<SimdLevel> limit = SimdLevel::avx512;

/// Each level asks for every extension that Highway lets the compiler use at it.
SimdLevel detect() {
#ifdef __x86_64__
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes")) {
    return SimdLevel::baseline;
  }
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma")) {
    return SimdLevel::sse4;
  }
  const bool avx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd");
  return avx512 ? SimdLevel::avx512 : SimdLevel::avx2;
#else
  return SimdLevel::baseline;
#endif
}

}  // namespace

SimdLevel simd_level() {
  static const SimdLevel best = detect();
  return std::min(best, limit.load());
}

void limit_simd_level(SimdLevel most) { limit = most; }

}  // namespace dynmesh
