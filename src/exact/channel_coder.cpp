#include "exact/channel_coder.hpp"

#include "entropy/range_coder.hpp"
#include "exact/channel_values.hpp"

namespace dynmesh {
namespace {

template <class Stream, class Described>
void code_channel(Stream& stream, Described& channel, ByteSpan& values) {
  stream.number(channel.kind, static_cast<int>(ChannelKind::other), "a channel's kind");
  stream.number(channel.type, static_cast<int>(NumberType::uint32), "a channel's type");
  stream.number(channel.width, 4, "a channel's width");
  stream.block(values);
}

}  // namespace

void write_channel(ByteWriter& writer, const Channel& channel, const Graph& graph) {
  const std::span<const double> frame = channel.values;
  const Bytes values = encode_channel_values(graph, channel.width, {&frame, 1}, 1);
  ByteSpan block = values;
  code_channel(writer, channel, block);
}

ByteSpan read_channel(ByteReader& reader, Channel& channel) {
  ByteSpan values;
  code_channel(reader, channel, values);
  if (channel.width == 0) throw_damaged("a channel has no width");
  return values;
}

void allocate_channel(Channel& channel, std::size_t rows, ByteSpan values, MemoryLimit memory,
                      std::uint64_t& held) {
  RangeDecoder(values).expect(rows, "a channel");
  held += rows * channel.width * sizeof(double);
  memory.check(held + value_coder_bytes(rows, channel.width, 1), "a channel");
  channel.values.resize(rows * channel.width);
}

}  // namespace dynmesh
