// Golden files, and copies of them whose fields are changed under checksums that hold.
#pragma once

#include "container/segment_body.hpp"
#include "format/listing.hpp"
#include "support/damage.hpp"

namespace dynmesh::test {

inline std::string golden(const std::string& label, int version = 1) {
  return content_of(DYNMESH_TESTS_DIR "/golden/format-" + std::to_string(version) + "/" + label + ".dmc");
}

inline std::string forged(const std::string& file,
                          const std::function<void(SegmentHead&, SegmentBody&)>& change) {
  return resealed(file, [&](ChunkKind kind, Bytes& head_bytes, Bytes& body_bytes) {
    if (kind != ChunkKind::segment) return;
    auto head = from_bytes(head_bytes, SegmentHead{static_cast<FormatVersion>(file[4])});
    SegmentBody body = read_segment_body(head, body_bytes);
    change(head, body);
    head_bytes = to_bytes(head);
    body_bytes = to_bytes(body);
  });
}

}  // namespace dynmesh::test
