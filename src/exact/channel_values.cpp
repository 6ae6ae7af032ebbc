#include "exact/channel_values.hpp"

#include <algorithm>
#include <optional>

#include "exact/palette.hpp"
#include "exact/symbol_matching.hpp"
#include "exact/tool.hpp"

namespace dynmesh {
namespace {

/// Tool numbers, which go on from those of values.cpp.
enum class ChannelTool : std::uint8_t {
  thorough = 0,
  groups = 3,   ///< Runs of frames, each a stream of another tool.
  ranks = 4,    ///< A palette, and a thorough stream of each value's place in it.
  matches = 5,  ///< A palette, and those places as repeats of earlier ones.
};

/// Tools are compared on this many frames. More would choose better, and take longer.
constexpr std::size_t trial_frames = 4;
/// In one frame a larger palette seldom pays, and trying it would treble the time that a mesh's UVs take.
constexpr std::size_t most_entries_in_one_frame = 4096;

ChannelTool read_channel_tool(ByteReader& reader) {
  const unsigned tool = code_tool(reader, "value", 0, static_cast<unsigned>(ChannelTool::matches));
  if (tool == 1 || tool == 2) throw_unknown_tool("value", tool);
  return static_cast<ChannelTool>(tool);
}

Bytes with_palette(ChannelTool tool, ByteSpan palette, ByteSpan places) {
  ByteWriter writer;
  writer.number(tool, 255, "a tool identifier");
  writer.block(palette);
  writer.rest(places);
  return writer.finish();
}

Bytes encode_ranks(const Graph& graph, std::uint32_t width, std::span<const std::uint32_t> ranks) {
  const std::vector<double> values(ranks.begin(), ranks.end());
  const std::size_t size = std::size_t{graph.vertex_count()} * width;
  std::vector<std::span<const double>> frames;
  for (std::size_t first = 0; first < values.size(); first += size) frames.emplace_back(&values[first], size);
  return encode_values(graph, width, frames, 1);
}

}  // namespace

Bytes encode_channel_values(const Graph& graph, std::uint32_t width,
                            std::span<const std::span<const double>> frames, unsigned threads) {
  const std::optional<Palette> palette =
      find_palette(frames, frames.size() > 1 ? most_palette_entries : most_entries_in_one_frame);
  if (!palette) return encode_values(graph, width, frames, threads);
  const std::size_t size = frames.front().size();
  const Bytes entries = encode_palette(palette->entries);
  const Bytes matched = with_palette(ChannelTool::matches, entries,
                                     encode_matches(palette->ranks, {palette->entries.size(), width, size}));

  // The predicting tools are slow, so they are tried on the first frames only.
  const std::size_t tried = std::min(frames.size(), trial_frames);
  const auto by_tool = [&](bool ranked, std::size_t count) {
    return ranked ? encode_ranks(graph, width, std::span(palette->ranks).first(count * size))
                  : encode_values(graph, width, frames.first(count), threads);
  };
  std::optional<Bytes> predicted;
  bool ranked = false;
  if (is_sparse(palette->entries)) {
    Bytes plain = by_tool(false, tried);
    Bytes ranks = by_tool(true, tried);
    ranked = ranks.size() + entries.size() * tried / frames.size() < plain.size();
    if (tried == frames.size()) predicted = std::move(ranked ? ranks : plain);
  }
  if (!predicted) predicted = by_tool(ranked, frames.size());
  if (ranked) predicted = with_palette(ChannelTool::ranks, entries, *predicted);
  return matched.size() < predicted->size() ? matched : *predicted;
}

Bytes encode_channel_values(const Graph& graph, std::uint32_t width, std::size_t frame_count,
                            const ValueReader& read, double memory, unsigned threads) {
  constexpr double bytes_per_value =
      28;  // The value, its rank as an integer and as a double, and the tables.
  const std::size_t size = std::size_t{graph.vertex_count()} * width;
  const auto fitting =
      static_cast<std::size_t>(std::max(1.0, memory / bytes_per_value / static_cast<double>(size + 1)));
  const std::size_t groups = (frame_count - 1) / fitting + 1;
  const std::size_t length = (frame_count - 1) / groups + 1;
  ByteWriter writer;
  writer.number(ChannelTool::groups, 255, "a tool identifier");
  writer.number(length, frame_count, "the length of a group");
  std::vector<double> values(length * size);
  for (std::size_t first = 0; first < frame_count; first += length) {
    std::vector<std::span<const double>> frames;
    for (std::size_t i = 0; i < std::min(length, frame_count - first); ++i) {
      const std::span frame = std::span(values).subspan(i * size, size);
      read(first + i, frame);
      frames.emplace_back(frame);
    }
    Bytes group = encode_channel_values(graph, width, frames, threads);
    if (groups == 1) return group;
    writer.block(group);
  }
  return writer.finish();
}

class ChannelValueDecoder::State {
 public:
  State(Graph graph, std::uint32_t width, std::uint32_t frame_count, ByteSpan bytes, MemoryLimit memory)
      : graph_(std::move(graph)), width_(width), memory_(memory), unopened_(frame_count), groups_(bytes) {
    if (read_channel_tool(groups_) != ChannelTool::groups) {
      open(bytes, frame_count);
      graph_ = {};
      return;
    }
    groups_.number(group_length_, frame_count, "the length of a group");
    if (group_length_ == 0) throw_damaged("a group of values is empty");
    open_next_group();
  }

  std::uint64_t extra_bytes() const { return extra_bytes_; }

  void read(std::span<double> frame) {
    if (left_in_group_ == 0) open_next_group();
    --left_in_group_;
    if (matches_) matches_->read(frame);
    if (values_) values_->read(frame);
    if (palette_.empty()) return;
    for (double& value : frame) {
      if (!(value >= 0 && value < static_cast<double>(palette_.size())))
        throw_damaged("a value is not in its palette");
      value = palette_[static_cast<std::size_t>(value)];
    }
  }

 private:
  void open_next_group() {
    if (unopened_ == 0) throw_damaged("the values have too few frames");
    ByteSpan group;
    groups_.block(group);
    open(group, std::min(group_length_, unopened_));
  }

  void open(ByteSpan bytes, std::uint32_t frames) {
    values_.reset();
    matches_.reset();
    palette_.clear();
    unopened_ -= frames;
    left_in_group_ = frames;
    ByteReader reader(bytes);
    const ChannelTool tool = read_channel_tool(reader);
    if (tool == ChannelTool::groups) throw_damaged("a group of values has groups");
    if (tool != ChannelTool::thorough) {
      ByteSpan entries;
      reader.block(entries);
      reader.rest(bytes);
      palette_ = decode_palette(entries, memory_);
    }
    extra_bytes_ = sizeof(double) * palette_.size();
    if (tool != ChannelTool::matches) {
      values_.emplace(graph_, width_, frames, bytes);
      return;
    }
    const SymbolShape shape{palette_.size(), width_, std::size_t{graph_.vertex_count()} * width_};
    extra_bytes_ += MatchDecoder::working_bytes(shape, frames);
    memory_.check(extra_bytes_, "the values");
    matches_.emplace(shape, frames, bytes);
  }

  Graph graph_;
  std::uint32_t width_;
  MemoryLimit memory_;
  std::uint32_t unopened_;  ///< Frames after the open group.
  std::uint32_t left_in_group_ = 0;
  std::uint32_t group_length_ = 0;
  std::uint64_t extra_bytes_ = 0;
  ByteReader groups_;
  std::vector<double> palette_;
  std::optional<ValueDecoder> values_;
  std::optional<MatchDecoder> matches_;
};

ChannelValueDecoder::ChannelValueDecoder(Graph graph, std::uint32_t width, std::uint32_t frame_count,
                                         ByteSpan bytes, MemoryLimit memory)
    : state_(std::make_unique<State>(std::move(graph), width, frame_count, bytes, memory)) {}
ChannelValueDecoder::ChannelValueDecoder(ChannelValueDecoder&&) noexcept = default;
ChannelValueDecoder& ChannelValueDecoder::operator=(ChannelValueDecoder&&) noexcept = default;
ChannelValueDecoder::~ChannelValueDecoder() = default;
std::uint64_t ChannelValueDecoder::extra_bytes() const { return state_->extra_bytes(); }
void ChannelValueDecoder::read(std::span<double> frame) { state_->read(frame); }

}  // namespace dynmesh
