#include "exact/frame_records.hpp"

#include <algorithm>

#include "exact/channels.hpp"
#include "exact/invariants.hpp"
#include "exact/text_model.hpp"
#include "exact/text_pool.hpp"
#include "exact/time_model.hpp"
#include "exact/tool.hpp"
#include "exact/values.hpp"

namespace dynmesh {
namespace {

struct Header {
  bool timed = false;
  Clock clock;
  std::uint32_t channel_frames = 0;  ///< How many frames have channels of their own.
  std::vector<ByteSpan> channels;    ///< Empty for one that keeps the mesh's values.
};

template <class Stream>
void code_header(Stream& stream, Header& header, const Mesh& mesh, std::size_t frame_count) {
  code_tool(stream, "frame record");
  stream.number(header.timed, 1, "the clock flag");
  if (header.timed) {
    stream.fixed(header.clock.offset);
    stream.fixed(header.clock.step);
  }
  stream.number(header.channel_frames, frame_count, "the number of frames with channels");
  header.channels.resize(header.channel_frames > 0 ? mesh.channels.size() : 0);
  for (ByteSpan& channel : header.channels) stream.block(channel);
}

/// Codes each frame's name, time, statements and materials against the latest ones.
template <class Coder>
class RecordModel {
 public:
  RecordModel(const Mesh& mesh, Clock clock, TextModel<Coder> text)
      : text_(std::move(text)), times_(clock), statements_(mesh.statements), materials_(mesh.materials) {
    for (const MaterialFile& material : materials_) text_.remember(material.content);
  }

  /// Returns whether the frame has channels.
  bool code(Coder& coder, Frame& frame, bool has_channels) {
    text_.release();
    text_.code(coder, TextRole::frame_name, frame.name, name_);
    name_ = frame.name;
    if (coder.bit(has_time_, frame.time.has_value())) frame.time = times_.code(coder, frame.time.value_or(0));
    code_list(coder, has_statements_, frame.statements, statements_);
    code_list(coder, has_materials_, frame.materials, materials_);
    return coder.bit(has_channels_, has_channels);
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

  TextModel<Coder> text_;
  TimeModel times_;
  std::string name_;
  std::vector<Statement> statements_;
  std::vector<MaterialFile> materials_;
  BitModel has_time_, has_statements_, has_materials_, has_channels_;
};

bool is_bare(const Frame& frame) {
  return frame.name.empty() && !frame.time && frame.channels.empty() && !frame.statements && !frame.materials;
}

Bytes encode_channel(const Mesh& mesh, std::size_t index, std::span<const Frame> frames, unsigned threads) {
  const Channel& channel = mesh.channels[index];
  std::vector<std::span<const double>> values;
  bool changes = false;
  for (const Frame& frame : frames) {
    if (frame.channels.empty()) continue;
    values.emplace_back(frame.channels[index]);
    changes = changes || !same_bits(values.back(), channel.values);
  }
  return changes ? encode_values(channel_graph(mesh, channel), channel.width, values, threads) : Bytes{};
}

}  // namespace

Bytes encode_records(const Mesh& mesh, std::span<const Frame> frames, unsigned threads) {
  if (std::all_of(frames.begin(), frames.end(), is_bare)) return {};
  check_mesh(mesh);
  Header header;
  std::vector<float> times;
  for (const Frame& frame : frames) {
    check_record(mesh, frame);
    if (frame.time) times.push_back(*frame.time);
    header.channel_frames += !frame.channels.empty();
  }
  header.clock = fit_clock(times);
  header.timed = header.clock.step != 0;
  if (!header.timed) header.clock = {};
  std::vector<Bytes> channels(mesh.channels.size());
  for (std::size_t index = 0; index < channels.size(); ++index) {
    channels[index] = encode_channel(mesh, index, frames, threads);
    header.channels.emplace_back(channels[index]);
  }
  RangeEncoder coder;
  RecordModel<RangeEncoder> model(mesh, header.clock, TextModel<RangeEncoder>());
  for (const Frame& frame : frames) {
    Frame record{{}, frame.name, frame.time, {}, frame.statements, frame.materials, {}};
    model.code(coder, record, !frame.channels.empty());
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
  std::vector<std::optional<ValueDecoder>> channels;
};

RecordDecoder::RecordDecoder(const Mesh& mesh, std::uint32_t frame_count, ByteSpan bytes,
                             MemoryLimit memory) {
  if (bytes.empty()) return;
  ByteReader reader(bytes);
  Header header;
  code_header(reader, header, mesh, frame_count);
  TextModel<RangeDecoder> text(read_text_pool(reader, memory), memory);
  reader.rest(bytes);
  state_ =
      std::make_unique<State>(State{mesh, RangeDecoder(bytes), {mesh, header.clock, std::move(text)}, {}});
  state_->channels.resize(header.channels.size());
  std::uint64_t needed = 0;
  for (std::size_t index = 0; index < header.channels.size(); ++index) {
    if (header.channels[index].empty()) continue;
    const Channel& channel = mesh.channels[index];
    needed += value_coder_bytes(row_count(channel), channel.width, header.channel_frames);
    memory.check(needed, "a changing channel");
    state_->channels[index].emplace(channel_graph(mesh, channel), channel.width, header.channel_frames,
                                    header.channels[index]);
  }
}

RecordDecoder::RecordDecoder(RecordDecoder&&) noexcept = default;
RecordDecoder& RecordDecoder::operator=(RecordDecoder&&) noexcept = default;
RecordDecoder::~RecordDecoder() = default;

void RecordDecoder::read(Frame& frame) {
  frame.name.clear();
  frame.time.reset();
  frame.statements.reset();
  frame.materials.reset();
  const bool has_channels = state_ && state_->model.code(state_->coder, frame, false);
  frame.channels.resize(has_channels ? state_->channels.size() : 0);
  if (!state_) return;
  for (std::size_t index = 0; index < frame.channels.size(); ++index) {
    frame.channels[index] = state_->mesh.channels[index].values;
    if (auto& decoder = state_->channels[index]) decoder->read(frame.channels[index]);
  }
  check_record(state_->mesh, frame);
}

}  // namespace dynmesh
