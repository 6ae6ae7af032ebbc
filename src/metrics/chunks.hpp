// Parallel loops whose sums do not depend on the thread count, because the ranges do not.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/parallel.hpp"

namespace dynmesh {

/// Smaller chunks share the work more evenly; one must take longer than starting a thread does.
inline constexpr std::size_t metric_chunk = 8192;

/// Runs task(begin, end) over consecutive ranges that cover 0 to count - 1.
template <class Task>
void for_chunks(std::size_t count, unsigned threads, const Task& task) {
  parallel_for((count + metric_chunk - 1) / metric_chunk, threads, [&](std::size_t chunk) {
    task(chunk * metric_chunk, std::min(count, (chunk + 1) * metric_chunk));
  });
}

/// Adds up what task(begin, end) returns for those ranges, in their order.
template <class Task>
auto sum_chunks(std::size_t count, unsigned threads, const Task& task) {
  using Sum = decltype(task(count, count));
  std::vector<Sum> parts(count / metric_chunk + 1);
  for_chunks(count, threads,
             [&](std::size_t begin, std::size_t end) { parts[begin / metric_chunk] = task(begin, end); });
  Sum sum{};
  for (const Sum& part : parts) sum += part;
  return sum;
}

}  // namespace dynmesh
