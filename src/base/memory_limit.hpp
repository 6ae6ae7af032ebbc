#pragma once

#include <cstdint>
#include <string>

#include "dynmesh/error.hpp"

namespace dynmesh {

/// Refuses, before they are allocated, sizes that a file claims.
struct MemoryLimit {
  std::uint64_t bytes = ~std::uint64_t{0};

  void check(std::uint64_t needed, const char* what) const {
    if (needed <= bytes) return;
    throw Error(ErrorCode::limit, std::string(what) + " needs " + std::to_string((needed >> 20) + 1) +
                                      " MiB, over the memory limit of " + std::to_string(bytes >> 20) +
                                      " MiB");
  }
};

}  // namespace dynmesh
