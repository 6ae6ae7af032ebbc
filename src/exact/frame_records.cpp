#include "exact/frame_records.hpp"

#include <algorithm>

#include "exact/channel_values.hpp"
#include "exact/channels.hpp"
#include "exact/following.hpp"
#include "exact/invariants.hpp"
#include "exact/text_model.hpp"
#include "exact/text_pool.hpp"
#include "exact/time_model.hpp"
#include "exact/tool.hpp"

namespace dynmesh {
namespace {

/// The tool that adds element channels and comments. It is written only where a frame has one of them.
constexpr unsigned extended_records = 1;

/// How the frames' values for a list of channels are stored.
struct ChannelBlocks {
  std::uint32_t frames = 0;      ///< How many frames have values of their own.
  std::vector<ByteSpan> blocks;  ///< Empty for a channel that keeps the mesh's values.
};

struct Header {
  unsigned tool = 0;
  bool timed = false;
  Clock clock;
  ChannelBlocks channels;
  ChannelBlocks element_channels;
};

template <class Stream>
void code_blocks(Stream& stream, ChannelBlocks& stored, std::size_t channel_count, std::size_t frame_count) {
  stream.number(stored.frames, frame_count, "the number of frames with channels");
  stored.blocks.resize(stored.frames > 0 ? channel_count : 0);
  for (ByteSpan& block : stored.blocks) stream.block(block);
}

template <class Stream>
void code_header(Stream& stream, Header& header, const Mesh& mesh, std::size_t frame_count) {
  header.tool = code_tool(stream, "frame record", header.tool, extended_records);
  stream.number(header.timed, 1, "the clock flag");
  if (header.timed) {
    stream.fixed(header.clock.offset);
    stream.fixed(header.clock.step);
  }
  code_blocks(stream, header.channels, mesh.channels.size(), frame_count);
  if (header.tool == extended_records)
    code_blocks(stream, header.element_channels, mesh.element_channels.size(), frame_count);
}

/// Which lists of channels a frame has values of its own for.
struct OwnValues {
  bool channels = false;
  bool element_channels = false;
};

/// Codes each frame's name, time, statements, materials and comments against the latest ones.
template <class Coder>
class RecordModel {
 public:
  RecordModel(const Mesh& mesh, const Header& header, TextModel<Coder> text)
      : extended_(header.tool == extended_records),
        text_(std::move(text)),
        times_(header.clock),
        statements_(mesh.statements),
        materials_(mesh.materials) {
    for (const MaterialFile& material : materials_) text_.remember(material.content);
  }

  OwnValues code(Coder& coder, Frame& frame, OwnValues own) {
    text_.release();
    text_.code(coder, TextRole::frame_name, frame.name, name_);
    name_ = frame.name;
    if (coder.bit(has_time_, frame.time.has_value())) frame.time = times_.code(coder, frame.time.value_or(0));
    code_list(coder, has_statements_, frame.statements, statements_);
    code_list(coder, has_materials_, frame.materials, materials_);
    own.channels = coder.bit(has_channels_, own.channels);
    if (!extended_) return own;
    own.element_channels = coder.bit(has_element_channels_, own.element_channels);
    text_.code(coder, frame.comments, comments_);
    comments_ = frame.comments;
    return own;
  }

  const std::string& pool() const { return text_.pool(); }

 private:
  template <class List>
  void code_list(Coder& coder, BitModel& present, std::optional<List>& list, List& latest) {
    if (!coder.bit(present, list.has_value())) return;
    List& value = list ? *list : list.emplace();
    text_.code(coder, value, latest);
    latest = value;
  }

  bool extended_;
  TextModel<Coder> text_;
  TimeModel times_;
  std::string name_;
  std::vector<Statement> statements_;
  std::vector<MaterialFile> materials_;
  std::vector<std::string> comments_;
  BitModel has_time_, has_statements_, has_materials_, has_channels_, has_element_channels_;
};

bool needs_extension(const Frame& frame) {
  return !frame.element_channels.empty() || !frame.comments.empty();
}

bool is_bare(const Frame& frame) {
  return frame.name.empty() && !frame.time && frame.channels.empty() && !frame.statements &&
         !frame.materials && !needs_extension(frame);
}

/// One of the two lists of channels: where the mesh and a frame keep it, and which of its rows are
/// neighbours.
struct ChannelList {
  std::vector<Channel> Mesh::*channels;
  std::vector<std::vector<double>> Frame::*values;
  Graph (*graph)(const Mesh&, const Channel&);
};

constexpr ChannelList vertex_list{&Mesh::channels, &Frame::channels, channel_graph};
constexpr ChannelList element_list{&Mesh::element_channels, &Frame::element_channels,
                                   [](const Mesh& mesh, const Channel&) { return element_graph(mesh); }};

ChannelBlocks blocks_of(const ChannelList& list, std::span<const Frame> frames,
                        std::span<const Bytes> streams) {
  ChannelBlocks stored{0, {streams.begin(), streams.end()}};
  for (const Frame& frame : frames) stored.frames += !(frame.*list.values).empty();
  return stored;
}

std::vector<Bytes> encode_changes(const Mesh& mesh, const ChannelList& list, std::span<const Frame> frames,
                                  unsigned threads) {
  std::vector<Bytes> streams;
  for (std::size_t index = 0; index < (mesh.*list.channels).size(); ++index) {
    const Channel& channel = (mesh.*list.channels)[index];
    std::vector<std::span<const double>> values;
    bool changes = false;
    for (const Frame& frame : frames) {
      if ((frame.*list.values).empty()) continue;
      values.emplace_back((frame.*list.values)[index]);
      changes = changes || !same_bits(values.back(), channel.values);
    }
    streams.push_back(
        changes ? encode_channel_values(list.graph(mesh, channel), channel.width, values, threads) : Bytes{});
  }
  return streams;
}

class ChangeDecoder {
 public:
  /// Adds its working memory to `needed`.
  ChangeDecoder(const Mesh& mesh, const ChannelList& list, const ChannelBlocks& stored, MemoryLimit memory,
                std::uint64_t& needed)
      : channels_(mesh.*list.channels), decoders_(stored.blocks.size()), followers_(stored.blocks.size()) {
    for (std::size_t index = 0; index < decoders_.size(); ++index) {
      if (stored.blocks[index].empty()) continue;
      const Channel& channel = channels_[index];
      if (stored.blocks[index][0] == FollowingModel::tool) {
        memory.check(needed += FollowingModel::working_bytes, "a changing channel");
        open_follower(index, stored.blocks[index].subspan(1));
        continue;
      }
      needed += value_coder_bytes(row_count(channel), channel.width, stored.frames);
      memory.check(needed, "a changing channel");
      decoders_[index].emplace(list.graph(mesh, channel), channel.width, stored.frames, stored.blocks[index],
                               MemoryLimit{memory.bytes - needed});
      needed += decoders_[index]->extra_bytes();
    }
  }

  void read(bool has_own, std::vector<std::vector<double>>& values) {
    values.resize(has_own ? decoders_.size() : 0);
    for (std::size_t index = 0; index < values.size(); ++index) {
      values[index] = channels_[index].values;
      if (auto& decoder = decoders_[index]) decoder->read(values[index]);
      if (auto& follower = followers_[index])
        follower->model.code(follower->coder, values[follower->leader], values[index]);
    }
  }

 private:
  struct Follower {
    std::size_t leader;
    RangeDecoder coder;
    FollowingModel model;
  };

  void open_follower(std::size_t index, ByteSpan bytes) {
    ByteReader reader(bytes);
    std::size_t distance = 0;
    reader.number(distance, index, "the distance to a channel's leader");
    if (distance == 0 || channels_[index - distance].values.size() != channels_[index].values.size())
      throw_damaged("a channel follows one of another size");
    reader.rest(bytes);
    followers_[index].emplace(Follower{index - distance, RangeDecoder(bytes), {}});
  }

  std::span<const Channel> channels_;
  std::vector<std::optional<ChannelValueDecoder>> decoders_;
  std::vector<std::optional<Follower>> followers_;
};

}  // namespace

Bytes encode_records(const Mesh& mesh, std::span<const Frame> frames, unsigned threads) {
  if (std::all_of(frames.begin(), frames.end(), is_bare)) return {};
  check_mesh(mesh);
  for (const Frame& frame : frames) check_record(mesh, frame);
  return encode_records(mesh, frames,
                        ChannelStreams{encode_changes(mesh, vertex_list, frames, threads),
                                       encode_changes(mesh, element_list, frames, threads)});
}

Bytes encode_records(const Mesh& mesh, std::span<const Frame> frames, const ChannelStreams& streams) {
  if (std::all_of(frames.begin(), frames.end(), is_bare)) return {};
  Header header;
  std::vector<float> times;
  for (const Frame& frame : frames) {
    if (frame.time) times.push_back(*frame.time);
    if (needs_extension(frame)) header.tool = extended_records;
  }
  header.clock = fit_clock(times);
  header.timed = header.clock.step != 0;
  if (!header.timed) header.clock = {};
  header.channels = blocks_of(vertex_list, frames, streams.channels);
  header.element_channels = blocks_of(element_list, frames, streams.element_channels);
  RangeEncoder coder;
  RecordModel<RangeEncoder> model(mesh, header, TextModel<RangeEncoder>());
  for (const Frame& frame : frames) {
    Frame record{{}, frame.name, frame.time, {}, frame.statements, frame.materials, {}, {}, frame.comments};
    model.code(coder, record, {!frame.channels.empty(), !frame.element_channels.empty()});
  }
  ByteWriter writer;
  code_header(writer, header, mesh, frames.size());
  write_text_pool(writer, model.pool());
  writer.rest(coder.finish());
  return writer.finish();
}

struct RecordDecoder::State {
  const Mesh& mesh;
  RangeDecoder coder;
  RecordModel<RangeDecoder> model;
  ChangeDecoder channels;
  ChangeDecoder element_channels;
};

RecordDecoder::RecordDecoder(const Mesh& mesh, std::uint32_t frame_count, ByteSpan bytes,
                             MemoryLimit memory) {
  if (bytes.empty()) return;
  ByteReader reader(bytes);
  Header header;
  code_header(reader, header, mesh, frame_count);
  TextModel<RangeDecoder> text(read_text_pool(reader, memory), memory);
  reader.rest(bytes);
  std::uint64_t needed = 0;
  ChangeDecoder channels(mesh, vertex_list, header.channels, memory, needed);
  ChangeDecoder element_channels(mesh, element_list, header.element_channels, memory, needed);
  state_ = std::make_unique<State>(State{mesh,
                                         RangeDecoder(bytes),
                                         {mesh, header, std::move(text)},
                                         std::move(channels),
                                         std::move(element_channels)});
}

RecordDecoder::RecordDecoder(RecordDecoder&&) noexcept = default;
RecordDecoder& RecordDecoder::operator=(RecordDecoder&&) noexcept = default;
RecordDecoder::~RecordDecoder() = default;

void RecordDecoder::read(Frame& frame) {
  frame.name.clear();
  frame.time.reset();
  frame.statements.reset();
  frame.materials.reset();
  frame.comments.clear();
  if (!state_) {
    frame.channels.clear();
    frame.element_channels.clear();
    return;
  }
  const OwnValues own = state_->model.code(state_->coder, frame, {});
  state_->channels.read(own.channels, frame.channels);
  state_->element_channels.read(own.element_channels, frame.element_channels);
  check_record(state_->mesh, frame);
}

}  // namespace dynmesh
