// The two hashes of an archive. Applications use them as keys of their caches.
#pragma once

#include <array>

#include "base/bytes.hpp"

namespace dynmesh::alembic {

using Digest = std::array<std::uint64_t, 2>;

/// Appleby's MurmurHash3, x64 128-bit with seed 0, which is the digest of a sample.
Digest murmur_hash(ByteSpan bytes);

/// Jenkins's SpookyHash V2, 128-bit with both seeds 0, which properties and objects are hashed with.
Digest spooky_hash(ByteSpan bytes);

/// Folds the digest of one more sample into that of the samples before.
Digest fold_digest(const Digest& running, const Digest& next);

}  // namespace dynmesh::alembic
