// Checks of what the code itself guarantees. Input is never judged by these: it gets an Error.
#pragma once

#include <stdexcept>
#include <string>

namespace dynmesh {

[[noreturn]] inline void throw_broken_invariant(const char* condition, const char* function) {
  throw std::logic_error(std::string("internal error: ") + function + " expected " + condition);
}

}  // namespace dynmesh

/// Stays on in release builds, because a wrong file is worse than none, so keep it out of inner loops. It
/// throws instead of aborting, which lets unfinished outputs be removed and a host program live on.
#define DYNMESH_ASSERT(condition) \
  ((condition) ? static_cast<void>(0) : ::dynmesh::throw_broken_invariant(#condition, __func__))
