#include "encode/lossless_segment.hpp"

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
  const Bytes values =
      encode_values(mesh_graph(mesh), 3, positions, settings.threads, value_effort(settings.effort));
  body.values = values;
  return to_bytes(body);
}

}  // namespace dynmesh
