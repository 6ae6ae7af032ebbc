#include "topology/mesh_coder.hpp"

#include "dynmesh/limits.hpp"
#include "exact/channel_coder.hpp"
#include "exact/channel_values.hpp"
#include "exact/channels.hpp"
#include "exact/invariants.hpp"
#include "exact/text_model.hpp"
#include "exact/text_pool.hpp"
#include "exact/tool.hpp"
#include "topology/connectivity.hpp"
#include "topology/mesh_extras.hpp"

namespace dynmesh {
namespace {

// The mesh stream's tool is a set of bits.
constexpr unsigned connectivity_bit = 1;  ///< Holds the ConnectivityTool.
constexpr unsigned has_extras = 2;        ///< A block of extras follows the channels.
constexpr unsigned known_bits = connectivity_bit | has_extras;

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
  const Bytes extras = encode_mesh_extras(mesh);
  code_tool_bits(writer, "mesh", static_cast<unsigned>(connectivity) | (extras.empty() ? 0 : has_extras),
                 known_bits);
  writer.number(mesh.channels.size(), limits::channels, "the channel count");
  Mesh described;
  for (const Channel& channel : mesh.channels) {
    write_channel(writer, channel, channel_graph(mesh, channel));
    described.channels.emplace_back().name = channel.name;
  }
  if (!extras.empty()) writer.block(extras);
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
  const unsigned tool = code_tool_bits(reader, "mesh", 0, known_bits);
  const auto connectivity = static_cast<ConnectivityTool>(tool & connectivity_bit);
  std::size_t channel_count = 0;
  reader.number(channel_count, limits::channels, "the channel count");
  Mesh mesh;
  mesh.channels.resize(channel_count);
  std::vector<ByteSpan> values(channel_count);
  for (std::size_t index = 0; index < channel_count; ++index)
    values[index] = read_channel(reader, mesh.channels[index]);
  ByteSpan extras;
  if ((tool & has_extras) != 0) reader.block(extras);
  TextModel<RangeDecoder> text(read_text_pool(reader, memory), memory);
  reader.rest(bytes);
  RangeDecoder coder(bytes);
  const std::uint32_t uv_rows = decode_connectivity(coder, mesh, memory, connectivity);
  code_text(coder, text, mesh);
  std::uint64_t held = 0;
  for (std::size_t index = 0; index < channel_count; ++index) {
    Channel& channel = mesh.channels[index];
    const std::size_t rows = is_per_corner(mesh, channel) ? uv_rows : mesh.vertex_count;
    allocate_channel(channel, rows, values[index], memory, held);
    ChannelValueDecoder(channel_graph(mesh, channel), channel.width, 1, values[index], memory)
        .read(channel.values);
  }
  if ((tool & has_extras) != 0) decode_mesh_extras(extras, mesh, memory, held);
  check_mesh(mesh);
  return mesh;
}

}  // namespace dynmesh
