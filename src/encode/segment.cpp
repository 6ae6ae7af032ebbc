#include "encode/segment.hpp"

#include <cmath>

#include "container/chunks.hpp"

namespace dynmesh {

double EncodedSegment::bytes() const {
  return static_cast<double>(chunk_size(to_bytes(head).size(), body.size()));
}

SegmentHead describe(Method method, std::uint32_t frames, double vertices, const Extent& extent,
                     const Errors& errors) {
  SegmentHead head;
  head.frames = frames;
  head.method = method;
  head.rms = static_cast<float>(std::sqrt(errors.squared / (vertices * frames)));
  head.radius = static_cast<float>(std::sqrt(extent.squared_radius / (vertices * frames)));
  head.max_error = static_cast<float>(errors.largest);
  head.has_sted = errors.sted.has_value();
  head.sted = static_cast<float>(errors.sted.value_or(0));
  head.local_error = static_cast<float>(std::min(errors.worst_local.share, limits::coordinate));
  head.worst_vertex = errors.worst_local.vertex;
  head.worst_frame = errors.worst_local.frame;
  return head;
}

}  // namespace dynmesh
