#include "topology/mesh_coder.hpp"

#include "dynmesh/limits.hpp"
#include "exact/channels.hpp"
#include "exact/invariants.hpp"
#include "exact/text_model.hpp"
#include "exact/text_pool.hpp"
#include "exact/tool.hpp"
#include "exact/values.hpp"
#include "topology/connectivity.hpp"

namespace dynmesh {
namespace {

template <class Stream>
void code_channel(Stream& stream, Channel& channel, ByteSpan& values) {
  stream.number(channel.kind, static_cast<int>(ChannelKind::other), "a channel's kind");
  stream.number(channel.type, static_cast<int>(NumberType::uint32), "a channel's type");
  stream.number(channel.width, 4, "a channel's width");
  stream.block(values);
}

template <class Coder>
void code_text(Coder& coder, TextModel<Coder>& text, Mesh& mesh) {
  for (Channel& channel : mesh.channels) text.code(coder, TextRole::channel_name, channel.name, {});
  text.code(coder, mesh.statements, {});
  text.code(coder, mesh.materials, {});
}

}  // namespace

Bytes encode_mesh(const Mesh& mesh, bool reordered) {
  check_mesh(mesh);
  ByteWriter writer;
  const ConnectivityTool connectivity = choose_connectivity_tool(mesh);
  code_tool(writer, "mesh", static_cast<unsigned>(connectivity), 1);
  writer.number(mesh.channels.size(), limits::channels, "the channel count");
  Mesh described;
  for (const Channel& channel : mesh.channels) {
    const std::span<const double> frame = channel.values;
    const Bytes values = encode_values(channel_graph(mesh, channel), channel.width, {&frame, 1}, 1);
    ByteSpan block = values;
    described.channels.push_back({channel.kind, channel.type, channel.name, channel.width, {}});
    code_channel(writer, described.channels.back(), block);
  }
  described.statements = mesh.statements;
  described.materials = mesh.materials;
  RangeEncoder coder;
  encode_connectivity(coder, mesh, reordered, connectivity);
  TextModel<RangeEncoder> text;
  code_text(coder, text, described);
  write_text_pool(writer, text.pool());
  writer.rest(coder.finish());
  return writer.finish();
}

Mesh decode_mesh(ByteSpan bytes, MemoryLimit memory) {
  ByteReader reader(bytes);
  const auto connectivity = static_cast<ConnectivityTool>(code_tool(reader, "mesh", 0, 1) & 1);
  std::size_t channel_count = 0;
  reader.number(channel_count, limits::channels, "the channel count");
  Mesh mesh;
  mesh.channels.resize(channel_count);
  std::vector<ByteSpan> values(channel_count);
  for (std::size_t index = 0; index < channel_count; ++index)
    code_channel(reader, mesh.channels[index], values[index]);
  TextModel<RangeDecoder> text(read_text_pool(reader, memory), memory);
  reader.rest(bytes);
  RangeDecoder coder(bytes);
  const std::uint32_t uv_rows = decode_connectivity(coder, mesh, memory, connectivity);
  code_text(coder, text, mesh);
  std::uint64_t held = 0;
  for (std::size_t index = 0; index < channel_count; ++index) {
    Channel& channel = mesh.channels[index];
    const std::size_t rows = is_per_corner(mesh, channel) ? uv_rows : mesh.vertex_count;
    if (channel.width == 0) throw_damaged("a channel has no width");
    RangeDecoder(values[index]).expect(rows, "a channel");
    held += rows * channel.width * sizeof(double);
    memory.check(held + value_coder_bytes(rows, channel.width, 1), "a channel");
    channel.values.resize(rows * channel.width);
    ValueDecoder(channel_graph(mesh, channel), channel.width, 1, values[index]).read(channel.values);
  }
  check_mesh(mesh);
  return mesh;
}

}  // namespace dynmesh
