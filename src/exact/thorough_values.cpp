// FROZEN: format 1 fixes the settings, the rule for row filters and the flag for a repeated frame.
#include "exact/thorough_values.hpp"

#include <algorithm>
#include <utility>

#include "exact/channels.hpp"

namespace dynmesh {
namespace {

/// Weights for each row take over 500 bytes a row; above this many rows they give way to memory.
constexpr std::uint64_t most_learning_rows = 1U << 18;
/// A row that stops for fewer frames is cheaper to predict than to declare at rest.
constexpr std::size_t least_rest = 3;

bool may_learn_rows(std::uint64_t rows, std::size_t frame_count) {
  return frame_count > 1 && rows <= most_learning_rows;
}

template <class Stream>
void code_settings(Stream& stream, ValueSettings& settings) {
  stream.number(settings.lattice, static_cast<int>(LatticeKind::float64), "the kind of lattice");
  stream.number(settings.precision, Lattice::most_precision, "the precision");
  stream.number(settings.has_strays, 1, "the stray flag");
  stream.number(settings.has_copies, 1, "the copy flag");
}

/// Leaves the coded part in `bytes`.
ValueSettings read_settings(ByteSpan& bytes) {
  ByteReader reader(bytes);
  ValueSettings settings;
  code_settings(reader, settings);
  reader.rest(bytes);
  return settings;
}

ValueModel<RangeDecoder> read_model(ValuePart part, std::uint32_t frame_count, ByteSpan& bytes) {
  ValueSettings settings = read_settings(bytes);
  settings.learns_rows = may_learn_rows(part.row_count(), frame_count);
  return {std::move(part.stencils), part.width, settings};
}

/// Whether a row stays as it was for `count` frames, starting with frame `from`.
bool rests(const ValuePart& part, ValueFrames frames, std::uint32_t row, std::size_t from,
           std::size_t count) {
  const auto row_in = [&](std::size_t frame) { return frames[frame].subspan(part.offset(row), part.width); };
  for (std::size_t frame = from; frame < std::min(from + count, frames.size()); ++frame) {
    if (!same_bits(row_in(frame), row_in(from - 1))) return false;
  }
  return true;
}

bool has_strays(const ValuePart& part, const Lattice& lattice, ValueFrames frames) {
  for (const auto frame : frames) {
    for (std::uint32_t row = 0; row < part.row_count(); ++row) {
      for (const double value : frame.subspan(part.offset(row), part.width)) {
        if (!lattice.holds(value)) return true;
      }
    }
  }
  return false;
}

Bytes encode_with(const ValuePart& part, ValueFrames frames, std::span<const std::uint32_t> originals,
                  ValueSettings settings) {
  RangeEncoder coder;
  BitModel repeats;
  ValueModel<RangeEncoder> model(part.stencils, part.width, settings);
  std::vector<std::uint8_t> resting(part.row_count());
  for (std::size_t frame = 0; frame < frames.size(); ++frame) {
    if (frame > 0 && coder.bit(repeats, part.repeats(frames, frame))) continue;
    for (std::uint32_t row = 0; frame > 0 && row < resting.size(); ++row)
      resting[row] = rests(part, frames, row, frame, resting[row] ? 1 : least_rest);
    model.code(coder, frames[frame], {originals, resting});
  }
  ByteWriter writer;
  code_settings(writer, settings);
  Bytes bytes = coder.finish();
  bytes.insert(bytes.begin(), writer.bytes().begin(), writer.bytes().end());
  return bytes;
}

}  // namespace

Bytes encode_thorough(const ValuePart& part, const Lattice& lattice, ValueFrames frames) {
  const std::vector<std::uint32_t> originals = find_originals(part, frames, frames);
  ValueSettings settings{lattice.kind(), lattice.precision(), has_strays(part, lattice, frames),
                         std::count(originals.begin(), originals.end(), no_index) < std::ssize(originals),
                         may_learn_rows(part.row_count(), frames.size())};
  Bytes bytes = encode_with(part, frames, originals, settings);
  if (frames.size() > 1 || !settings.has_copies) return bytes;
  // In a single frame rows can be equal by chance, and then a prediction is cheaper than a reference.
  settings.has_copies = false;
  Bytes predicted = encode_with(part, frames, originals, settings);
  return predicted.size() < bytes.size() ? predicted : bytes;
}

std::uint64_t thorough_coder_bytes(std::uint64_t rows, std::uint32_t width, std::uint32_t frame_count) {
  constexpr std::uint64_t bytes_per_value = 64;
  constexpr std::uint64_t bytes_per_row = 2 * sizeof(Stencil) + 96;
  const std::uint64_t filter = may_learn_rows(rows, frame_count) ? sizeof(RowFilter) : 0;
  return rows * (width * bytes_per_value + bytes_per_row + filter);
}

void expect_thorough(ByteSpan bytes, std::uint64_t rows) {
  read_settings(bytes);
  RangeDecoder(bytes).expect(rows, "the values");
}

ThoroughDecoder::ThoroughDecoder(ValuePart part, std::uint32_t frame_count, ByteSpan bytes)
    : model_(read_model(std::move(part), frame_count, bytes)), coder_(bytes) {}

void ThoroughDecoder::read(std::span<double> frame) {
  if (!std::exchange(started_, true) || !coder_.bit(repeats_)) model_.code(coder_, {}, {});
  model_.copy_frame(frame);
}

}  // namespace dynmesh
