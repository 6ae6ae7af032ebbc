#include "encode/lossless_segment.hpp"

#include "container/checksum.hpp"
#include "container/segment_body.hpp"
#include "exact/values.hpp"

namespace dynmesh {
namespace {

/// Up to this effort the quick tool works alone. It is several times as fast, and its files are mostly
/// larger.
constexpr int most_quick_effort = 2;

}  // namespace

Bytes encode_lossless(const Mesh& mesh, std::span<const Frame> frames, ByteSpan records,
                      const EncodeSettings& settings) {
  SegmentBody body;
  body.lossless = true;
  body.records = records;
  std::vector<std::span<const double>> positions;
  for (const Frame& frame : frames)
    body.checksum = checksum_of(positions.emplace_back(frame.positions), body.checksum);
  const ValueEffort effort =
      settings.effort <= most_quick_effort ? ValueEffort::quick : ValueEffort::thorough;
  const Bytes values = encode_values(mesh_graph(mesh), 3, positions, settings.threads, effort);
  body.values = values;
  return to_bytes(body);
}

}  // namespace dynmesh
