// One float for each row of a batch, in as many vectors as the instruction set needs. Lanes never mix
// and every operation is plain IEEE, so all instruction sets give the same bits.
//
// Highway includes this once per instruction set, hence the guard that toggles.
#if defined(DYNMESH_SPATIAL_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DYNMESH_SPATIAL_LANES_INL
#undef DYNMESH_SPATIAL_LANES_INL
#else
#define DYNMESH_SPATIAL_LANES_INL
#endif

#include <hwy/highway.h>

#include "base/exact_math.hpp"
#include "spatial/schedule.hpp"

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, batch_size>;
using IntTag = hn::RebindToSigned<FloatTag>;
inline constexpr std::size_t vector_lanes = hn::MaxLanes(FloatTag());
inline constexpr std::size_t vectors = batch_size / vector_lanes;

struct __attribute__((aligned(64), may_alias)) Lanes {
  hn::Vec<FloatTag> part[vectors];

  // GCC's own copy moves 16 bytes at a time, and a wider load of those bytes then stalls.
  Lanes() = default;
  HWY_INLINE Lanes(const Lanes& other) { *this = other; }
  HWY_INLINE Lanes& operator=(const Lanes& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    for (std::size_t i = 0; i < vectors; ++i) part[i] = other.part[i];
    return *this;
  }
};

// Unrolling a triangle to its largest size, and leaving early, keeps its vectors in registers.
#undef DYNMESH_UNROLL
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
#define DYNMESH_UNROLL _Pragma("GCC unroll 21")
#else
#define DYNMESH_UNROLL
#endif

// A macro, because a lambda does not inherit its function's instruction set.
#undef DYNMESH_EACH_PART
#define DYNMESH_EACH_PART(expression)                                    \
  Lanes result;                                                          \
  for (std::size_t i = 0; i < vectors; ++i) result.part[i] = expression; \
  return result

HWY_INLINE Lanes splat(float value) { DYNMESH_EACH_PART(hn::Set(FloatTag(), value)); }
HWY_INLINE Lanes load(const float* from) {
  DYNMESH_EACH_PART(hn::LoadU(FloatTag(), from + i * vector_lanes));
}
HWY_INLINE void store(const Lanes& a, float* to) {
  for (std::size_t i = 0; i < vectors; ++i) hn::StoreU(a.part[i], FloatTag(), to + i * vector_lanes);
}

HWY_INLINE Lanes operator+(const Lanes& a, const Lanes& b) {
  DYNMESH_EACH_PART(hn::Add(a.part[i], b.part[i]));
}
HWY_INLINE Lanes operator-(const Lanes& a, const Lanes& b) {
  DYNMESH_EACH_PART(hn::Sub(a.part[i], b.part[i]));
}
HWY_INLINE Lanes operator*(const Lanes& a, const Lanes& b) {
  DYNMESH_EACH_PART(hn::Mul(a.part[i], b.part[i]));
}
HWY_INLINE Lanes operator/(const Lanes& a, const Lanes& b) {
  DYNMESH_EACH_PART(hn::Div(a.part[i], b.part[i]));
}
HWY_INLINE Lanes operator+(const Lanes& a, float b) { return a + splat(b); }
HWY_INLINE Lanes operator*(const Lanes& a, float b) { return a * splat(b); }
HWY_INLINE void operator+=(Lanes& a, const Lanes& b) { a = a + b; }
HWY_INLINE void operator-=(Lanes& a, const Lanes& b) { a = a - b; }
HWY_INLINE Lanes abs(const Lanes& a) { DYNMESH_EACH_PART(hn::Abs(a.part[i])); }
HWY_INLINE Lanes sqrt(const Lanes& a) { DYNMESH_EACH_PART(hn::Sqrt(a.part[i])); }

/// The even terms' sum plus the odd terms': two chains of additions overlap in the processor.
HWY_INLINE Lanes dot(const Lanes* a, const Lanes* b, std::size_t count) {
  Lanes even = splat(0);
  Lanes odd = splat(0);
  for (std::size_t i = 0; i + 1 < count; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  if (count % 2 != 0) even += a[count - 1] * b[count - 1];
  return even + odd;
}

/// a < b ? yes : no.
HWY_INLINE Lanes if_less(const Lanes& a, const Lanes& b, const Lanes& yes, const Lanes& no) {
  DYNMESH_EACH_PART(hn::IfThenElse(hn::Lt(a.part[i], b.part[i]), yes.part[i], no.part[i]));
}

// Processors' own maximum and minimum disagree about NaN and -0. These are defined as x86 has them.
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
HWY_INLINE Lanes at_least(const Lanes& a, float low) {
  DYNMESH_EACH_PART(hn::Max(a.part[i], hn::Set(FloatTag(), low)));
}
HWY_INLINE Lanes at_most(const Lanes& a, float high) {
  DYNMESH_EACH_PART(hn::Min(a.part[i], hn::Set(FloatTag(), high)));
}
#elif HWY_TARGET == HWY_WASM
HWY_INLINE Lanes at_least(const Lanes& a, float low) {
  DYNMESH_EACH_PART({wasm_f32x4_pmax(wasm_f32x4_splat(low), a.part[i].raw)});
}
HWY_INLINE Lanes at_most(const Lanes& a, float high) {
  DYNMESH_EACH_PART({wasm_f32x4_pmin(wasm_f32x4_splat(high), a.part[i].raw)});
}
#else
HWY_INLINE Lanes at_least(const Lanes& a, float low) { return if_less(splat(low), a, a, splat(low)); }
HWY_INLINE Lanes at_most(const Lanes& a, float high) { return if_less(a, splat(high), a, splat(high)); }
#endif

/// A NaN becomes `low`.
HWY_INLINE Lanes clamp(const Lanes& a, float low, float high) { return at_most(at_least(a, low), high); }

/// About `factor` * log2(a / b), for positive numbers.
HWY_INLINE Lanes log2_ratio(const Lanes& a, const Lanes& b, float factor) {
  DYNMESH_EACH_PART(hn::Mul(
      hn::ConvertTo(FloatTag(), hn::Sub(hn::BitCast(IntTag(), a.part[i]), hn::BitCast(IntTag(), b.part[i]))),
      hn::Set(FloatTag(), factor / bits_per_octave)));
}

/// Within 3e-5 of the true logarithm, and smooth, for a positive `a`.
HWY_INLINE Lanes smooth_log2(const Lanes& a) {
  constexpr std::int32_t fraction_bits = 0x7FFFFF;
  Lanes fraction;
  for (std::size_t i = 0; i < vectors; ++i) {
    const auto bits = hn::And(hn::BitCast(IntTag(), a.part[i]), hn::Set(IntTag(), fraction_bits));
    fraction.part[i] = hn::Mul(hn::ConvertTo(FloatTag(), bits), hn::Set(FloatTag(), 1 / bits_per_octave));
  }
  const Lanes bulge = ((fraction * -0.044005F + 0.146314F) * fraction + -0.266030F) * fraction + 0.441740F;
  return log2_ratio(a, splat(1), 1) + fraction * (splat(1) - fraction) * bulge;
}

HWY_INLINE Lanes exp2(const Lanes& a) {
  const Lanes scaled = a * bits_per_octave;
  DYNMESH_EACH_PART(hn::BitCast(
      FloatTag(), hn::Add(hn::ConvertTo(IntTag(), scaled.part[i]), hn::Set(IntTag(), bits_of_one))));
}

#if HWY_TARGET != HWY_SCALAR
/// Transposes each block of four lanes in a, b, c and d.
template <class Tag, class Vector>
HWY_INLINE void interleave_and_store(Tag tag, Vector a, Vector b, Vector c, Vector d, float* const* to,
                                     std::size_t to_offset) {
  const auto ac_low = hn::InterleaveLower(tag, a, c);
  const auto ac_high = hn::InterleaveUpper(tag, a, c);
  const auto bd_low = hn::InterleaveLower(tag, b, d);
  const auto bd_high = hn::InterleaveUpper(tag, b, d);
  hn::StoreU(hn::InterleaveLower(tag, ac_low, bd_low), tag, to[0] + to_offset);
  hn::StoreU(hn::InterleaveUpper(tag, ac_low, bd_low), tag, to[1] + to_offset);
  hn::StoreU(hn::InterleaveLower(tag, ac_high, bd_high), tag, to[2] + to_offset);
  hn::StoreU(hn::InterleaveUpper(tag, ac_high, bd_high), tag, to[3] + to_offset);
}
#endif

/// to[c][r] = from[r][c] for a block of 4 by 4.
HWY_INLINE void transpose_block(const float* const* from, std::size_t from_offset, float* const* to,
                                std::size_t to_offset) {
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t r = 0; r < 4; ++r) {
    for (std::size_t c = 0; c < 4; ++c) to[c][to_offset + r] = from[r][from_offset + c];
  }
#else
  const hn::FixedTag<float, 4> tag;
  interleave_and_store(tag, hn::LoadU(tag, from[0] + from_offset), hn::LoadU(tag, from[1] + from_offset),
                       hn::LoadU(tag, from[2] + from_offset), hn::LoadU(tag, from[3] + from_offset), to,
                       to_offset);
#endif
}

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
/// The same for 8 rows, in as many shuffles.
HWY_INLINE void transpose_two_blocks(const float* const* from, std::size_t from_offset, float* const* to,
                                     std::size_t to_offset) {
  const hn::FixedTag<float, 4> half;
  const hn::FixedTag<float, 8> tag;
  hn::Vec<decltype(tag)> rows[4];
  for (std::size_t r = 0; r < 4; ++r) {
    rows[r] =
        hn::Combine(tag, hn::LoadU(half, from[r + 4] + from_offset), hn::LoadU(half, from[r] + from_offset));
  }
  interleave_and_store(tag, rows[0], rows[1], rows[2], rows[3], to, to_offset);
}
#endif

/// Lane l of the sixteen floats at to + c * step becomes rows[l][c]. `columns` is rounded up to 4.
HWY_INLINE void rows_to_lanes(const float* const* rows, std::size_t columns, float* to, std::size_t step) {
  for (std::size_t c = 0; c < columns; c += 4) {
    float* const targets[4] = {to + c * step, to + (c + 1) * step, to + (c + 2) * step, to + (c + 3) * step};
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
    for (std::size_t lane = 0; lane < batch_size; lane += 8)
      transpose_two_blocks(rows + lane, c, targets, lane);
#else
    for (std::size_t lane = 0; lane < batch_size; lane += 4) transpose_block(rows + lane, c, targets, lane);
#endif
  }
}

/// The inverse of `rows_to_lanes`.
HWY_INLINE void lanes_to_rows(const float* from, std::size_t step, std::size_t columns, float* const* rows) {
  for (std::size_t c = 0; c < columns; c += 4) {
    const float* const sources[4] = {from + c * step, from + (c + 1) * step, from + (c + 2) * step,
                                     from + (c + 3) * step};
    for (std::size_t lane = 0; lane < batch_size; lane += 4) transpose_block(sources, lane, rows + lane, c);
  }
}

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
