#include "topology/mesh_coder.hpp"

#include <numeric>

#include "dynmesh/limits.hpp"
#include "exact/channels.hpp"
#include "exact/invariants.hpp"
#include "exact/text_model.hpp"
#include "exact/text_pool.hpp"
#include "exact/tool.hpp"

namespace dynmesh {
namespace {

template <class Coder, class T>
void code_array(Coder& coder, std::vector<T>& values, MemoryLimit memory) {
  IntegerModel model;
  const std::size_t size = model.code_at_most(coder, values.size(), limits::corners, "a count");
  if constexpr (Coder::reading) coder.expect(size, "the mesh");
  memory.check(size * 8, "the mesh");
  values.resize(size);
  std::int64_t last = 0;
  for (T& value : values) {
    if constexpr (std::is_same_v<T, double>) {
      value = std::bit_cast<double>(coder.bits(64, std::bit_cast<std::uint64_t>(value)));
    } else {
      last += static_cast<std::int32_t>(model.code_signed(coder, static_cast<std::int64_t>(value) - last));
      value = static_cast<T>(last);
    }
  }
}

template <class Coder>
void code_mesh(Coder& coder, TextModel<Coder>& text, Mesh& mesh, MemoryLimit memory) {
  mesh.vertex_count = coder.bits(32, mesh.vertex_count);
  code_array(coder, mesh.kinds, memory);
  for (auto* array : {&mesh.starts, &mesh.corners, &mesh.corner_uvs, &mesh.corner_fans}) {
    code_array(coder, *array, memory);
  }
  mesh.channels.resize(coder.bits(7, mesh.channels.size()));
  for (Channel& channel : mesh.channels) {
    channel.kind = static_cast<ChannelKind>(coder.bits(2, static_cast<int>(channel.kind)));
    channel.type = static_cast<NumberType>(coder.bits(4, static_cast<int>(channel.type)));
    channel.width = coder.bits(3, channel.width);
    text.code(coder, TextRole::channel_name, channel.name, {});
    code_array(coder, channel.values, memory);
  }
  text.code(coder, mesh.statements, {});
  text.code(coder, mesh.materials, {});
}

}  // namespace

Reordering reorder_mesh(const Mesh& mesh) {
  check_mesh(mesh);
  Reordering reordering{mesh, std::vector<std::uint32_t>(mesh.vertex_count), {}};
  std::iota(reordering.vertex_map.begin(), reordering.vertex_map.end(), 0);
  return reordering;
}

Frame reorder_frame(const Frame& frame, const Reordering& /*reordering*/) { return frame; }

Bytes encode_mesh(const Mesh& mesh, bool /*reordered*/) {
  check_mesh(mesh);
  RangeEncoder coder;
  TextModel<RangeEncoder> text;
  Mesh copy = mesh;
  code_mesh(coder, text, copy, {});
  ByteWriter writer;
  code_tool(writer, "mesh");
  write_text_pool(writer, text.pool());
  writer.rest(coder.finish());
  return writer.finish();
}

Mesh decode_mesh(ByteSpan bytes, MemoryLimit memory) {
  ByteReader reader(bytes);
  code_tool(reader, "mesh");
  TextModel<RangeDecoder> text(read_text_pool(reader, memory), memory);
  reader.rest(bytes);
  RangeDecoder coder(bytes);
  Mesh mesh;
  code_mesh(coder, text, mesh, memory);
  check_mesh(mesh);
  return mesh;
}

}  // namespace dynmesh
