#pragma once

#include <functional>
#include <sstream>

#include "container/chunks.hpp"

namespace dynmesh::test {

/// Decodes every prefix of `bytes`, and a copy with each byte changed. A stream has no checksum of its own,
/// so either may decode; the sanitizers judge how. Returns how many prefixes were refused.
template <class Decode>
std::size_t refused_prefixes(const Bytes& bytes, Decode decode) {
  const auto refuses = [&](const Bytes& damaged) {
    try {
      decode(damaged);
    } catch (const Error&) {
      return true;
    }
    return false;
  };
  std::size_t refused = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    refused += refuses(Bytes(bytes.begin(), bytes.begin() + at));
    Bytes changed = bytes;
    changed[at] ^= 1U << at % 8;
    refuses(changed);
  }
  return refused;
}

/// `file` with each chunk passed through `change`, and checksums that hold.
inline std::string resealed(const std::string& file,
                            const std::function<void(ChunkKind, Bytes& head, Bytes& body)>& change) {
  std::istringstream input(file);
  std::ostringstream output;
  ChunkReader reader(input);
  ChunkWriter writer(output, reader.version());
  for (Chunk chunk{.kind = ChunkKind::start, .head = {}, .piped_body = {}}; chunk.kind != ChunkKind::end;) {
    chunk = reader.next();
    Bytes body = reader.body(chunk);
    change(chunk.kind, chunk.head, body);
    writer.write(chunk.kind, chunk.head, body);
  }
  return output.str();
}

}  // namespace dynmesh::test
