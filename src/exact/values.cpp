#include "exact/values.hpp"

#include <algorithm>

#include "exact/channels.hpp"
#include "exact/tool.hpp"
#include "exact/value_model.hpp"

namespace dynmesh {
namespace {

using Frames = std::span<const std::span<const double>>;

/// Weights for each row take over 500 bytes a row; above this many rows they give way to memory.
constexpr std::uint64_t most_learning_rows = 1U << 18;
/// A row that stops for fewer frames is cheaper to predict than to declare at rest.
constexpr std::size_t least_rest = 3;

bool may_learn_rows(std::uint64_t rows, std::size_t frame_count) {
  return frame_count > 1 && rows <= most_learning_rows;
}

template <class Stream>
void code_settings(Stream& stream, ValueSettings& settings) {
  code_tool(stream, "value");
  stream.number(settings.lattice, static_cast<int>(LatticeKind::float64), "the kind of lattice");
  stream.number(settings.precision, Lattice::most_precision, "the precision");
  stream.number(settings.has_strays, 1, "the stray flag");
  stream.number(settings.has_copies, 1, "the copy flag");
}

void check_width(std::uint32_t width) {
  if (width < 1 || width > 4) throw Error("a row does not have 1 to 4 numbers");
}

class ValueEncoder {
 public:
  ValueEncoder(const Graph& graph, std::uint32_t width, Frames frames)
      : stencils_(graph), width_(width), frames_(frames) {
    find_originals();
  }

  bool has_copies() const {
    return std::any_of(originals_.begin(), originals_.end(),
                       [](std::uint32_t row) { return row != no_index; });
  }

  Bytes encode(ValueSettings settings) const {
    RangeEncoder coder;
    BitModel repeats;
    ValueModel<RangeEncoder> model(stencils_, width_, settings);
    std::vector<std::uint8_t> resting(originals_.size());
    for (std::size_t frame = 0; frame < frames_.size(); ++frame) {
      if (frame > 0 && coder.bit(repeats, same_bits(frames_[frame], frames_[frame - 1]))) continue;
      for (std::uint32_t row = 0; frame > 0 && row < resting.size(); ++row) {
        resting[row] = rests(row, frame, resting[row] ? 1 : least_rest);
      }
      model.code(coder, frames_[frame], {originals_, resting});
    }
    ByteWriter writer;
    code_settings(writer, settings);
    writer.rest(coder.finish());
    return writer.finish();
  }

 private:
  std::span<const double> row_in(std::size_t frame, std::uint32_t row) const {
    return frames_[frame].subspan(std::size_t{stencils_.order[row]} * width_, width_);
  }

  bool rests(std::uint32_t row, std::size_t from, std::size_t count) const {
    for (std::size_t frame = from; frame < std::min(from + count, frames_.size()); ++frame) {
      if (!same_bits(row_in(frame, row), row_in(from - 1, row))) return false;
    }
    return true;
  }

  void find_originals() {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> hashes(stencils_.order.size());
    for (std::size_t frame = 0; frame < frames_.size(); ++frame) {
      for (std::uint32_t row = 0; row < hashes.size(); ++row) {
        std::uint64_t& hash = hashes[row].first;
        for (const double value : row_in(frame, row)) {
          hash = std::rotl(hash ^ std::bit_cast<std::uint64_t>(value), 29) * 0x9E3779B97F4A7C15;
        }
        hashes[row].second = row;
      }
    }
    std::sort(hashes.begin(), hashes.end());
    originals_.assign(hashes.size(), no_index);
    for (std::size_t i = 1; i < hashes.size(); ++i) {
      bool equal = hashes[i].first == hashes[i - 1].first;
      for (std::size_t frame = 0; equal && frame < frames_.size(); ++frame) {
        equal = same_bits(row_in(frame, hashes[i].second), row_in(frame, hashes[i - 1].second));
      }
      if (equal) originals_[hashes[i].second] = hashes[i - 1].second;
    }
  }

  Stencils stencils_;
  std::uint32_t width_;
  Frames frames_;
  std::vector<std::uint32_t> originals_;
};

}  // namespace

Bytes encode_values(const Graph& graph, std::uint32_t width, Frames frames, unsigned threads) {
  check_width(width);
  const std::size_t size = std::size_t{graph.vertex_count()} * width;
  for (const auto frame : frames) {
    if (frame.size() != size) throw Error("a frame does not have one row for each vertex");
  }
  const Lattice lattice = detect_lattice(frames, threads);
  const auto has_strays = [&](std::span<const double> frame) {
    return !std::all_of(frame.begin(), frame.end(), [&](double value) { return lattice.holds(value); });
  };
  const ValueEncoder encoder(graph, width, frames);
  ValueSettings settings{lattice.kind(), lattice.precision(),
                         std::any_of(frames.begin(), frames.end(), has_strays), encoder.has_copies(),
                         may_learn_rows(graph.vertex_count(), frames.size())};
  Bytes bytes = encoder.encode(settings);
  if (frames.size() > 1 || !settings.has_copies) return bytes;
  // In a single frame rows can be equal by chance, and then a prediction is cheaper than a reference.
  settings.has_copies = false;
  Bytes predicted = encoder.encode(settings);
  return predicted.size() < bytes.size() ? predicted : bytes;
}

std::uint64_t value_coder_bytes(std::uint64_t rows, std::uint32_t width, std::uint32_t frame_count) {
  constexpr std::uint64_t bytes_per_value = 64;
  constexpr std::uint64_t bytes_per_row = 2 * sizeof(Stencil) + 96;
  const std::uint64_t filter = may_learn_rows(rows, frame_count) ? sizeof(RowFilter) : 0;
  return rows * (width * bytes_per_value + bytes_per_row + filter);
}

struct ValueDecoder::State {
  RangeDecoder coder;
  ValueModel<RangeDecoder> model;
  std::size_t frame_size;
  std::uint32_t frame_count;
  std::uint32_t frames_read = 0;
  BitModel repeats{};
};

ValueDecoder::ValueDecoder(const Graph& graph, std::uint32_t width, std::uint32_t frame_count,
                           ByteSpan bytes) {
  check_width(width);
  ByteReader reader(bytes);
  ValueSettings settings;
  code_settings(reader, settings);
  settings.learns_rows = may_learn_rows(graph.vertex_count(), frame_count);
  reader.rest(bytes);
  const RangeDecoder coder(bytes);
  if (frame_count > 0) coder.expect(graph.vertex_count(), "the values");
  state_ = std::make_unique<State>(State{
      coder, {Stencils(graph), width, settings}, std::size_t{graph.vertex_count()} * width, frame_count});
}

ValueDecoder::ValueDecoder(ValueDecoder&&) noexcept = default;
ValueDecoder& ValueDecoder::operator=(ValueDecoder&&) noexcept = default;
ValueDecoder::~ValueDecoder() = default;

void ValueDecoder::read(std::span<double> frame) {
  State& state = *state_;
  if (frame.size() != state.frame_size) throw Error("a frame does not have one row for each vertex");
  if (state.frames_read == state.frame_count) throw_damaged("the values have too few frames");
  if (state.frames_read++ == 0 || !state.coder.bit(state.repeats)) state.model.code(state.coder, {}, {});
  state.model.copy_frame(frame);
}

}  // namespace dynmesh
