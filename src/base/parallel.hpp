#pragma once

#include <cstddef>
#include <functional>

namespace dynmesh {

/// `requested`, or every core that this process may use for 0.
unsigned thread_count(unsigned requested);

/// Runs task(0) to task(count - 1) on up to `threads` threads. If several tasks throw, the lowest index
/// wins, so that messages do not depend on timing.
void parallel_for(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& task);

}  // namespace dynmesh
