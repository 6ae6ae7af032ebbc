// The decoders of everything that is kept exactly. The first byte picks one, and the second its mesh.
#include <cstdlib>
#include <optional>

#include "exact/frame_records.hpp"
#include "exact/values.hpp"
#include "support/topologies.hpp"
#include "topology/mesh_coder.hpp"
#include "topology/vertex_labels.hpp"

namespace {

using namespace dynmesh;

constexpr MemoryLimit memory{1U << 22};
constexpr std::uint32_t frame_count = 4;

/// Returns the mesh if the stream was one.
std::optional<Mesh> decode(std::uint8_t stream, std::uint8_t seed, ByteSpan bytes) {
  if (stream % 5 == 0) return decode_mesh(bytes, memory);
  const Mesh mesh = test::awkward_mesh(seed);
  Frame frame;
  if (stream % 5 == 1) decode_weld(mesh, bytes);
  if (stream % 5 == 2) decode_labels(mesh_graph(mesh), bytes);
  if (stream % 5 == 3) {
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
  }
  return 0;
}
