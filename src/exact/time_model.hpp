// Frame times, as corrections to a steady clock.
//
// FROZEN: format 1 fixes `TimeModel`. The encoder may fit any clock.
#pragma once

#include <span>

#include "entropy/integer_model.hpp"

namespace dynmesh {

/// Tick i is at (offset + i) * step seconds.
struct Clock {
  float offset = 0;
  double step = 0;
};

/// The clock that makes `times` cheapest to code.
Clock fit_clock(std::span<const float> times);

class TimeModel {
 public:
  explicit TimeModel(Clock clock = {});

  template <class Coder>
  float code(Coder& coder, float time) {
    const std::uint32_t expected = next_tick() + drift_;
    const auto miss = static_cast<std::int32_t>(std::bit_cast<std::uint32_t>(time) - expected);
    const auto coded = static_cast<std::uint32_t>(misses_.code_signed(coder, miss));
    drift_ = ticks_ > 1 ? drift_ + coded : 0;
    return std::bit_cast<float>(expected + coded);
  }

 private:
  /// The bit pattern of a float.
  std::uint32_t next_tick();

  Clock clock_;
  std::uint32_t ticks_ = 0;
  std::uint32_t drift_ = 0;  ///< Times that were summed in float stray from the clock little by little.
  IntegerModel misses_;
};

}  // namespace dynmesh
