#include "exact/channel_values.hpp"

#include <algorithm>
#include <optional>

#include "exact/channels.hpp"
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

/// Values and their ranks are compared on this many frames. More would choose better, and take longer.
constexpr std::size_t trial_frames = 2;
/// Matching is first tried on this share of the frames, and given up if it is this many times the larger
/// there.
constexpr std::size_t matched_share = 8;
constexpr double matching_reach = 1.5;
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

/// Whether a frame comes again after others, as in a clip that loops.
bool has_loop(std::span<const std::span<const double>> frames) {
  for (std::size_t later = 2; later < frames.size(); ++later) {
    const auto is_same = [&](std::span<const double> other) { return same_bits(other, frames[later]); };
    if (!is_same(frames[later - 1]) &&
        std::any_of(frames.begin(), frames.begin() + static_cast<std::ptrdiff_t>(later), is_same))
      return true;
  }
  return false;
}

/// By prediction from the neighbours and the past, of either the values or their ranks.
Bytes encode_predicted(const Graph& graph, std::uint32_t width,
                       std::span<const std::span<const double>> frames, const Palette& palette,
                       ByteSpan entries, unsigned threads) {
  if (!is_sparse(palette.entries)) return encode_values(graph, width, frames, threads);
  const auto by_tool = [&](bool ranked, std::size_t count) {
    return ranked ? encode_ranks(graph, width, std::span(palette.ranks).first(count * frames[0].size()))
                  : encode_values(graph, width, frames.first(count), threads);
  };
  const std::size_t tried = std::min(frames.size(), trial_frames);
  Bytes plain = by_tool(false, tried);
  Bytes ranks = by_tool(true, tried);
  const bool ranked = ranks.size() + entries.size() * tried / frames.size() < plain.size();
  Bytes whole = tried == frames.size() ? std::move(ranked ? ranks : plain) : by_tool(ranked, frames.size());
  if (!ranked) return whole;
  whole = with_palette(ChannelTool::ranks, entries, whole);
  // The ranks of values that seldom repeat are predicted badly from the past, which so short a trial cannot
  // show.
  if (tried == frames.size() || 3 * palette.entries.size() < palette.ranks.size()) return whole;
  plain = by_tool(false, frames.size());
  return plain.size() < whole.size() ? std::move(plain) : std::move(whole);
}

}  // namespace

Bytes encode_channel_values(const Graph& graph, std::uint32_t width,
                            std::span<const std::span<const double>> frames, unsigned threads) {
  const std::size_t size = frames.empty() ? 0 : frames.front().size();
  const bool loops = has_loop(frames);
  // Where a value comes fewer than twice on average, the entries mostly cost what the values would.
  const bool any_count = loops || (size > 0 && are_fractions(frames.back()));
  const std::size_t most = any_count || frames.size() > 1 ? most_palette_entries : most_entries_in_one_frame;
  const std::optional<Palette> palette =
      find_palette(frames, std::min(most, size * frames.size() / (any_count ? 1 : 2)));
  if (!palette) return encode_values(graph, width, frames, threads);
  const Bytes entries = encode_palette(palette->entries);
  Bytes predicted = encode_predicted(graph, width, frames, *palette, entries, threads);
  if (entries.size() >= predicted.size()) return predicted;

  const auto match = [&](std::size_t count) {
    return encode_matches(std::span(palette->ranks).first(count * size),
                          {palette->entries.size(), width, size});
  };
  const std::size_t tried = frames.size() / matched_share + 2;
  if (!loops && tried < frames.size() &&
      static_cast<double>(match(tried).size() * frames.size()) >
          matching_reach * static_cast<double>(predicted.size() * tried))
    return predicted;
  Bytes matched = with_palette(ChannelTool::matches, entries, match(frames.size()));
  return matched.size() < predicted.size() ? std::move(matched) : std::move(predicted);
}

Bytes encode_channel_values(const Graph& graph, std::uint32_t width, std::size_t frame_count,
                            const ValueReader& read, double memory, unsigned threads) {
  // The value, its rank as an integer and as a double, and the tables.
  constexpr double bytes_per_value = 28;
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
