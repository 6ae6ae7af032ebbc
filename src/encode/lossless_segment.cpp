#include "encode/lossless_segment.hpp"

#include "base/parallel.hpp"
#include "container/checksum.hpp"
#include "container/segment_body.hpp"
#include "exact/values.hpp"

namespace dynmesh {
namespace {

/// The quick tool is several times as fast, and its files are 3 % to 55 % larger.
ValueEffort value_effort(int effort) {
  constexpr int most_quick = 2;
  constexpr int most_medium = 4;
  return effort <= most_quick    ? ValueEffort::quick
         : effort <= most_medium ? ValueEffort::medium
                                 : ValueEffort::thorough;
}

}  // namespace

Bytes encode_lossless(const Mesh& mesh, std::span<const Frame> frames, ByteSpan records,
                      const EncodeSettings& settings) {
  SegmentBody body;
  body.lossless = true;
  body.records = records;
  std::vector<std::span<const double>> positions;
  for (const Frame& frame : frames)
    body.checksum = checksum_of(positions.emplace_back(frame.positions), body.checksum);
  // Each thread holds a part's models, so a tight budget allows fewer. The bytes do not depend on that.
  const ValueEffort effort = value_effort(settings.effort);
  unsigned threads = thread_count(settings.threads);
  while (threads > 2 &&
         value_coder_bytes(mesh.vertex_count, 3, frames.size(), effort, threads) > settings.memory / 8)
    --threads;
  const Bytes values = encode_values(mesh_graph(mesh), 3, positions, threads, effort);
  body.values = values;
  return to_bytes(body);
}

}  // namespace dynmesh
