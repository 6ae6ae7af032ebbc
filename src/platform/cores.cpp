// The one file of this folder that the decoder needs. It builds on any system.
#include "platform/cores.hpp"

#include <algorithm>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace dynmesh {

unsigned usable_cores() {
#ifdef __linux__
  // A render farm's job often owns only some of its machine's cores.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace dynmesh
