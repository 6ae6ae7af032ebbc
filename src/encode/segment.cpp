#include "encode/segment.hpp"

#include <cmath>

#include "container/chunks.hpp"

namespace dynmesh {

double EncodedSegment::bytes() const {
  return static_cast<double>(chunk_size(to_bytes(head).size(), body.size()));
}

SegmentHead describe(const Segment& segment, Method method, const Errors& errors) {
  SegmentHead head;
  head.first_frame = segment.first_frame;
  head.frames = segment.length();
  head.key = segment.key || method == Method::lossless;
  head.method = method;
  head.rms = static_cast<float>(std::sqrt(errors.squared / segment.samples()));
  head.radius = static_cast<float>(std::sqrt(segment.squared_radius / segment.samples()));
  head.max_error = static_cast<float>(errors.largest);
  head.has_sted = segment.sted.has_value();
  head.sted = static_cast<float>(errors.sted.value_or(0));
  return head;
}

}  // namespace dynmesh
