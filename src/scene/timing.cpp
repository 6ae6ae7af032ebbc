#include "scene/timing.hpp"

#include <algorithm>
#include <cmath>

#include "scene/limits.hpp"

namespace dynmesh::scene {

double Sampling::time(std::uint32_t sample) const {
  if (period == acyclic) return times[std::min<std::size_t>(sample, times.size() - 1)];
  const std::size_t cycles = sample / times.size();
  return times[sample % times.size()] + period * static_cast<double>(cycles);
}

std::uint32_t Sampling::sample_at(double when, std::uint32_t count) const {
  const double latest = latest_alike(when);
  std::uint32_t low = 0;
  for (std::uint32_t high = count; high > low + 1;) {
    const std::uint32_t middle = low + (high - low) / 2;
    (time(middle) <= latest ? low : high) = middle;
  }
  return low;
}

bool Sampling::is_valid() const {
  const auto in_range = [](double seconds) { return std::abs(seconds) <= most_seconds; };
  if (times.empty() || !std::all_of(times.begin(), times.end(), in_range)) return false;
  if (!std::is_sorted(times.begin(), times.end())) return false;
  return period == acyclic || (in_range(period) && period > 0 && times.back() <= times.front() + period);
}

std::vector<double> frame_times(std::span<const Sampling> samplings, std::span<const Timing> timings,
                                MemoryLimit memory) {
  std::vector<std::uint32_t> counts(samplings.size());
  for (const Timing& timing : timings) {
    if (timing.count > 1) counts[timing.sampling] = std::max(counts[timing.sampling], timing.count);
  }
  std::uint64_t total = 0;
  for (const std::uint32_t count : counts) total += count;
  if (total == 0) return {timings.empty() ? 0 : samplings[timings.back().sampling].time(0)};
  require_within(total, most_samples, "the number of sample times");
  memory.check(total * sizeof(double), "the list of sample times");
  std::vector<double> times;
  times.reserve(total);
  for (std::size_t index = 0; index < counts.size(); ++index) {
    for (std::uint32_t sample = 0; sample < counts[index]; ++sample)
      times.push_back(samplings[index].time(sample) + 0.0);  // -0 becomes 0, so that sorting has one result.
  }
  std::sort(times.begin(), times.end());
  std::size_t kept = 1;
  for (const double time : times) {
    if (time > latest_alike(times[kept - 1])) times[kept++] = time;
  }
  times.resize(kept);
  return times;
}

}  // namespace dynmesh::scene
