#include "topology/mesh_extras.hpp"

#include "dynmesh/limits.hpp"
#include "exact/channel_coder.hpp"
#include "exact/channel_values.hpp"
#include "exact/channels.hpp"
#include "exact/text_model.hpp"
#include "exact/text_pool.hpp"

namespace dynmesh {
namespace {

struct ExtrasHead {
  std::optional<double> frame_rate;
  std::size_t channel_count = 0;

  template <class Stream>
  void layout(Stream& stream) {
    bool has_rate = frame_rate.has_value();
    stream.number(has_rate, 1, "the frame rate flag");
    if (has_rate) stream.fixed(frame_rate ? *frame_rate : frame_rate.emplace());
    stream.number(channel_count, limits::channels, "the element channel count");
  }
};

template <class Coder>
void code_names(Coder& coder, TextModel<Coder>& text, Mesh& mesh) {
  for (Channel& channel : mesh.element_channels) text.code(coder, TextRole::channel_name, channel.name, {});
  text.code(coder, mesh.property_order, {});
}

}  // namespace

Bytes encode_mesh_extras(const Mesh& mesh) {
  if (mesh.element_channels.empty() && mesh.property_order.empty() && !mesh.frame_rate) return {};
  ByteWriter writer;
  ExtrasHead{mesh.frame_rate, mesh.element_channels.size()}.layout(writer);
  Mesh named;
  named.property_order = mesh.property_order;
  if (!mesh.element_channels.empty()) {
    const Graph graph = element_graph(mesh);
    for (const Channel& channel : mesh.element_channels) {
      write_channel(writer, channel, graph);
      named.element_channels.emplace_back().name = channel.name;
    }
  }
  RangeEncoder coder;
  TextModel<RangeEncoder> text;
  code_names(coder, text, named);
  write_text_pool(writer, text.pool());
  writer.rest(coder.finish());
  return writer.finish();
}

void decode_mesh_extras(ByteSpan bytes, Mesh& mesh, MemoryLimit memory, std::uint64_t held) {
  ByteReader reader(bytes);
  ExtrasHead head;
  head.layout(reader);
  mesh.frame_rate = head.frame_rate;
  mesh.element_channels.resize(head.channel_count);
  std::optional<Graph> graph;
  for (Channel& channel : mesh.element_channels) {
    const ByteSpan values = read_channel(reader, channel);
    allocate_channel(channel, mesh.element_count(), values, memory, held);
    if (!graph) graph = element_graph(mesh);
    ChannelValueDecoder(*graph, channel.width, 1, values, memory).read(channel.values);
  }
  TextModel<RangeDecoder> text(read_text_pool(reader, memory), memory);
  reader.rest(bytes);
  RangeDecoder coder(bytes);
  code_names(coder, text, mesh);
}

}  // namespace dynmesh
