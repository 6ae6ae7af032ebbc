// When the samples of a scene lie. Each property has its own times, and holds a sample until the next.
// FROZEN.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/memory_limit.hpp"

namespace dynmesh::scene {

/// Times up to this one count as `time`, since exporters round some periods to floats and not others.
inline double latest_alike(double time) { return time + (1e-6 + 1e-7 * (time < 0 ? -time : time)); }

/// Sample i lies at times[i mod n] + period * (i div n), in seconds.
struct Sampling {
  /// As a period, says that `times` lists every sample. It is Alembic's value.
  static constexpr double acyclic = 0x1.fffffffffffffp1018;

  double period = 1;
  std::vector<double> times{0};

  double time(std::uint32_t sample) const;
  /// The last of `count` samples that is not after `time`, or else the first.
  std::uint32_t sample_at(double time, std::uint32_t count) const;
  /// Whether the times are finite and never go back.
  bool is_valid() const;

  bool operator==(const Sampling&) const = default;
};

/// The first `count` samples of a sampling.
struct Timing {
  std::uint32_t sampling = 0;
  std::uint32_t count = 0;

  auto operator<=>(const Timing&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// The time of each frame: every time at which one of `timings` that has several samples has one. If none
/// has several, there is one frame.
std::vector<double> frame_times(std::span<const Sampling> samplings, std::span<const Timing> timings,
                                MemoryLimit memory);

}  // namespace dynmesh::scene
