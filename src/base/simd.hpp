// Chooses among the instruction sets that Highway compiles a kernel for. Include this before any Highway
// header. The choice is made here, not by Highway's shared library, because loading that library takes
// a good part of the time in which a short clip decodes.
#pragma once

#include <cstdint>

// Vectors of unknown size cannot be members of a struct; the x86 targets add nothing that we use.
#define HWY_DISABLED_TARGETS \
  (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3 | HWY_AVX3_DL)
#ifdef __wasm__
#define HWY_COMPILE_ONLY_STATIC  // Every byte is downloaded, and there is one instruction set.
#else
#define HWY_COMPILE_ALL_ATTAINABLE
#endif

namespace dynmesh {

/// `baseline` is what the compiler's own flags allow, such as NEON on aarch64.
enum class SimdLevel : std::uint8_t { scalar, baseline, sse4, avx2, avx512 };

/// The best that this processor has, within the limit.
SimdLevel simd_level();

/// All levels give the same bits; this lets a test show it.
void limit_simd_level(SimdLevel most);

template <class Function>
Function* choose_kernel(Function* scalar, Function* baseline, Function* sse4, Function* avx2,
                        Function* avx512) {
  Function* const kernels[] = {scalar, baseline, sse4, avx2, avx512};
  auto level = static_cast<int>(simd_level());
  while (kernels[level] == nullptr) --level;
  return kernels[level];
}

}  // namespace dynmesh

#ifdef __wasm__
#define DYNMESH_KERNEL(name) (&HWY_STATIC_DISPATCH(name))
#else
#define DYNMESH_KERNEL(name)                                                                                \
  choose_kernel<decltype(HWY_STATIC_DISPATCH(name))>(HWY_CHOOSE_FALLBACK(name), &HWY_STATIC_DISPATCH(name), \
                                                     HWY_CHOOSE_SSE4(name), HWY_CHOOSE_AVX2(name),          \
                                                     HWY_CHOOSE_AVX3(name))
#endif
