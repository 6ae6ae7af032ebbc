// Cuts the rows into parts and hands each to its tool.
#include "exact/values.hpp"

#include <algorithm>
#include <bit>
#include <mutex>

#include "base/parallel.hpp"
#include "exact/labels.hpp"
#include "exact/quick_values.hpp"
#include "exact/thorough_values.hpp"
#include "exact/tool.hpp"
#include "exact/value_partition.hpp"

namespace dynmesh {
namespace {

/// A part's label is one byte.
constexpr std::uint64_t most_parts = 256;
/// The tool numbers. A stream in `parts` holds a stream of one of the other two for each part.
enum class ValueTool : std::uint8_t { thorough = 0, parts = 1, quick = 2 };

/// Smaller parts keep more threads busy, and have more rows at a border, where prediction is poorer. The
/// thorough effort's cost about 1 %, and the medium effort's 2 %. The quick effort's keep their tracks in the
/// cache.
constexpr std::uint64_t least_part_rows(ValueEffort effort) {
  return effort == ValueEffort::thorough ? 12'000 : effort == ValueEffort::medium ? 3000 : 1024;
}
/// A single cut costs little even where the halves are smaller than that.
constexpr std::uint64_t least_halved_rows = 2048;
/// Each part learns its statistics afresh, and fewer values than this are not worth a thread.
constexpr std::uint64_t least_part_values = 1U << 18;
/// Covers the labels, the lists of members and the search for the cuts.
constexpr std::uint64_t partition_bytes_per_row = 16;

std::uint32_t part_count(std::uint64_t rows, std::uint32_t width, std::uint64_t frame_count,
                         ValueEffort effort) {
  if (effort == ValueEffort::serial || rows < least_halved_rows) return 1;
  const std::uint64_t by_rows = rows / least_part_rows(effort);
  const std::uint64_t count =
      std::min(std::max<std::uint64_t>(by_rows, 2), rows * width * frame_count / least_part_values);
  return std::bit_floor(std::clamp<std::uint64_t>(count, 1, most_parts));
}

void check_width(std::uint32_t width) {
  if (width < 1 || width > 4) throw Error("a row does not have 1 to 4 numbers");
}

class Parts {
 public:
  /// `labels` has each row's part, or nothing if there is one part.
  Parts(const Graph& graph, std::uint32_t width, std::span<const std::uint8_t> labels, std::size_t count)
      : graph_(graph), width_(width), members_(count), places_(labels.size()) {
    for (std::uint32_t row = 0; row < labels.size(); ++row) {
      if (labels[row] >= count) throw_damaged("a row's part is out of range");
      places_[row] = members_[labels[row]].size();
      members_[labels[row]].push_back(row);
    }
  }

  std::size_t row_count(std::size_t index) const {
    return members_.size() == 1 ? graph_.vertex_count() : members_[index].size();
  }

  /// Calls task(index, part, scratch) for each part. Each thread keeps its scratch from part to part.
  template <class Task>
  void for_each(unsigned threads, Task task) const {
    std::vector<std::vector<float>> spare;
    std::mutex mutex;
    parallel_for(members_.size(), threads, [&](std::size_t index) {
      std::vector<float> scratch;
      if (const std::lock_guard lock(mutex); !spare.empty()) {
        scratch = std::move(spare.back());
        spare.pop_back();
      }
      task(index, part(index), scratch);
      const std::lock_guard lock(mutex);
      spare.push_back(std::move(scratch));
    });
  }

 private:
  ValuePart part(std::size_t index) const {
    if (members_.size() == 1) return {Stencils(graph_), width_};
    ValuePart part{Stencils(graph_.subgraph(members_[index], places_)), width_};
    for (std::uint32_t& row : part.stencils.order) row = members_[index][row];
    return part;
  }

  const Graph& graph_;
  std::uint32_t width_;
  std::vector<std::vector<std::uint32_t>> members_;
  std::vector<std::uint32_t> places_;
};

Bytes encode_part(const ValuePart& part, const Lattice& lattice, ValueFrames frames, ValueEffort effort,
                  std::vector<float>& scratch) {
  const bool quick = effort == ValueEffort::quick;
  Bytes body = quick ? encode_quick(part, lattice, frames, scratch) : encode_thorough(part, lattice, frames);
  body.insert(body.begin(), static_cast<std::uint8_t>(quick ? ValueTool::quick : ValueTool::thorough));
  return body;
}

/// Leaves what follows the tool number in `bytes`.
ValueTool read_tool(ByteSpan& bytes, ValueTool newest) {
  ByteReader reader(bytes);
  const unsigned tool = code_tool(reader, "value", 0, static_cast<unsigned>(newest));
  reader.rest(bytes);
  return static_cast<ValueTool>(tool);
}

/// What follows the tool number of a stream in parts.
struct PartSections {
  ByteSpan labels;
  std::vector<ByteSpan> parts;
};

template <class Stream>
void code_sections(Stream& stream, PartSections& sections) {
  std::size_t count = sections.parts.size();
  stream.number(count, most_parts, "the number of parts");
  if (count < 2) throw_damaged("the values have fewer than two parts");
  sections.parts.resize(count);
  stream.block(sections.labels);
  for (ByteSpan& part : sections.parts) stream.block(part);
}

PartSections read_sections(ByteSpan bytes) {
  PartSections sections{{}, {bytes}};
  if (read_tool(bytes, ValueTool::quick) != ValueTool::parts) return sections;
  ByteReader reader(bytes);
  code_sections(reader, sections);
  return sections;
}

}  // namespace

Bytes encode_values(const Graph& graph, std::uint32_t width, ValueFrames frames, unsigned threads,
                    ValueEffort effort) {
  check_width(width);
  for (const auto frame : frames) {
    if (frame.size() != std::size_t{graph.vertex_count()} * width)
      throw Error("a frame does not have one row for each vertex");
  }
  const std::uint32_t count = part_count(graph.vertex_count(), width, frames.size(), effort);
  const Lattice lattice = detect_lattice(frames, threads);
  const auto labels =
      count > 1 ? partition_rows(graph, width, frames.front(), count) : std::vector<std::uint8_t>();
  std::vector<Bytes> coded(count);
  Parts(graph, width, labels, count)
      .for_each(threads, [&](std::size_t index, const ValuePart& part, std::vector<float>& scratch) {
        coded[index] = encode_part(part, lattice, frames, effort, scratch);
      });
  if (count == 1) return std::move(coded.front());
  const Bytes coded_labels = encode_labels(graph, labels);
  PartSections sections{coded_labels, {coded.begin(), coded.end()}};
  ByteWriter writer;
  writer.number(ValueTool::parts, 255, "a tool identifier");
  code_sections(writer, sections);
  return writer.finish();
}

std::uint64_t value_coder_bytes(std::uint64_t rows, std::uint32_t width, std::uint32_t frame_count,
                                ValueEffort effort, unsigned threads) {
  const std::uint32_t count = part_count(rows, width, frame_count, effort);
  const auto coder_bytes = effort == ValueEffort::quick ? quick_coder_bytes : thorough_coder_bytes;
  const std::uint64_t part = coder_bytes(largest_part(rows, count), width, frame_count);
  return count == 1 ? part : partition_bytes_per_row * rows + std::min(thread_count(threads), count) * part;
}

void decode_values(const Graph& graph, std::uint32_t width, ByteSpan bytes,
                   std::span<std::vector<double>> frames, unsigned threads, MemoryLimit memory) {
  check_width(width);
  PartSections sections = read_sections(bytes);
  const std::uint64_t rows = graph.vertex_count();
  const std::size_t count = sections.parts.size();
  const std::uint64_t held =
      rows * width * frames.size() * sizeof(double) + (count > 1 ? partition_bytes_per_row * rows : 0);
  memory.check(held, "the values");
  const Parts parts(graph, width,
                    count > 1 ? decode_labels(graph, sections.labels) : std::vector<std::uint8_t>(), count);
  std::vector<ValueTool> tools(count);
  // A thread keeps the quick tool's scratch while it works with the thorough one, so their needs add up.
  std::uint64_t quick_bytes = 0;
  std::uint64_t thorough_bytes = 0;
  for (std::size_t index = 0; index < count; ++index) {
    tools[index] = read_tool(sections.parts[index], ValueTool::quick);
    if (tools[index] == ValueTool::parts) throw_damaged("a part of the values has parts");
    const bool quick = tools[index] == ValueTool::quick;
    (quick ? expect_quick : expect_thorough)(sections.parts[index],
                                             frames.empty() ? 0 : parts.row_count(index));
    std::uint64_t& most = quick ? quick_bytes : thorough_bytes;
    most = std::max(most, (quick ? quick_coder_bytes : thorough_coder_bytes)(parts.row_count(index), width,
                                                                             frames.size()));
  }
  const std::uint64_t working = std::max<std::uint64_t>(quick_bytes + thorough_bytes, 1);
  memory.check(held + working, "the values");
  threads = std::min<std::uint64_t>(thread_count(threads), (memory.bytes - held) / working);

  // Touching fresh pages takes as long as the quick tool does, so the threads share that too.
  parallel_for(frames.size(), count > 1 ? threads : 1,
               [&](std::size_t frame) { frames[frame].resize(rows * width); });
  const std::vector<std::span<double>> views(frames.begin(), frames.end());
  parts.for_each(threads, [&](std::size_t index, ValuePart part, std::vector<float>& scratch) {
    if (tools[index] == ValueTool::quick) return decode_quick(part, sections.parts[index], views, scratch);
    ThoroughDecoder decoder(std::move(part), frames.size(), sections.parts[index]);
    for (const auto frame : views) decoder.read(frame);
  });
}

struct ValueDecoder::State {
  ThoroughDecoder decoder;
  std::size_t frame_size;
  std::uint32_t frames_left;
};

ValueDecoder::ValueDecoder(const Graph& graph, std::uint32_t width, std::uint32_t frame_count,
                           ByteSpan bytes) {
  check_width(width);
  read_tool(bytes, ValueTool::thorough);
  expect_thorough(bytes, frame_count > 0 ? graph.vertex_count() : 0);
  state_ = std::make_unique<State>(State{{{Stencils(graph), width}, frame_count, bytes},
                                         std::size_t{graph.vertex_count()} * width,
                                         frame_count});
}

ValueDecoder::ValueDecoder(ValueDecoder&&) noexcept = default;
ValueDecoder& ValueDecoder::operator=(ValueDecoder&&) noexcept = default;
ValueDecoder::~ValueDecoder() = default;

void ValueDecoder::read(std::span<double> frame) {
  State& state = *state_;
  if (frame.size() != state.frame_size) throw Error("a frame does not have one row for each vertex");
  if (state.frames_left == 0) throw_damaged("the values have too few frames");
  --state.frames_left;
  state.decoder.read(frame);
}

}  // namespace dynmesh
