// The decoders of everything that is kept exactly. The first byte picks one, and the second its mesh.
#include <cstdlib>
#include <optional>

#include "exact/frame_records.hpp"
#include "exact/values.hpp"
#include "support/topologies.hpp"
#include "topology/connectivity.hpp"
#include "topology/mesh_coder.hpp"
#include "topology/vertex_labels.hpp"

namespace {

using namespace dynmesh;

constexpr MemoryLimit memory{1U << 22};
constexpr std::uint32_t frame_count = 4;
/// Enough for the quick tool to send its echoes.
constexpr std::uint32_t long_frame_count = 12;

/// Returns the mesh if the stream was one.
std::optional<Mesh> decode(std::uint8_t stream, std::uint8_t seed, ByteSpan bytes) {
  if (stream % 5 == 0) return decode_mesh(bytes, memory);
  const Mesh mesh = test::awkward_mesh(seed);
  Frame frame;
  if (stream % 5 == 1) decode_weld(mesh, bytes);
  if (stream % 5 == 2) decode_labels(mesh_graph(mesh), bytes);
  // The serial tool is read a frame at a time, as channels are, and the others all at once.
  if (stream % 5 == 3 && !bytes.empty() && bytes[0] != 0) {
    std::vector<std::vector<double>> frames(seed % 2 == 0 ? frame_count : long_frame_count);
    decode_values(mesh_graph(mesh), 3, bytes, frames, 1, memory);
  } else if (stream % 5 == 3) {
    ValueDecoder decoder(mesh_graph(mesh), 3, frame_count, bytes);
    frame.positions.resize(std::size_t{mesh.vertex_count} * 3);
    for (std::uint32_t i = 0; i < frame_count; ++i) decoder.read(frame.positions);
  }
  if (stream % 5 == 4) {
    RecordDecoder decoder(mesh, frame_count, bytes, memory);
    for (std::uint32_t i = 0; i < frame_count; ++i) decoder.read(frame);
  }
  return std::nullopt;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) return 0;
  std::optional<Mesh> mesh;
  try {
    mesh = decode(data[0], data[1], ByteSpan(data, size).subspan(2));
  } catch (const Error&) {
    return 0;
  }
  // Whatever decodes is a valid mesh, so the encoder must keep it.
  for (const bool reordered : {false, true}) {
    if (!mesh) break;
    if (reordered) mesh = reorder_mesh(*mesh).mesh;
    const Mesh again = decode_mesh(encode_mesh(*mesh, reordered), {});
    if (again.corners != mesh->corners || again.corner_uvs != mesh->corner_uvs ||
        again.corner_fans != mesh->corner_fans) {
      std::abort();
    }
    // A mesh this small would seldom get the quick tool otherwise.
    RangeEncoder encoder;
    encode_connectivity(encoder, *mesh, reordered, ConnectivityTool::quick);
    const Bytes bytes = encoder.finish();
    RangeDecoder decoder(bytes);
    Mesh quick;
    decode_connectivity(decoder, quick, {}, ConnectivityTool::quick);
    if (quick.corners != mesh->corners || quick.corner_uvs != mesh->corner_uvs ||
        quick.corner_fans != mesh->corner_fans)
      std::abort();
  }
  return 0;
}
