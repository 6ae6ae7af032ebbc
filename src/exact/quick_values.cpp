// The encoder fits each row's predictor to a block of frames and sends it, as FLAC does for audio, so the
// decoder learns nothing. A row is coded through the whole block before the next, which turns the work on its
// stencil into loops over tracks. Residuals take Rice codes.
#include "exact/quick_values.hpp"

#include <cmath>
#include <limits>

#include "exact/channels.hpp"
#include "exact/rice_coder.hpp"
#include "exact/track_fitting.hpp"

namespace dynmesh {
namespace {

/// A longer block spreads the cost of its predictors, and takes more memory and follows change less well.
constexpr std::size_t most_block_frames = 256;
/// Shorter blocks extrapolate by `short_block_echo`, since fitted echoes would cost more than they save.
constexpr std::size_t least_echo_frames = 8;
constexpr int short_block_echo = 12;
/// Larger values predict nothing. With the bounds on weights and echoes, no float can overflow below it.
constexpr double largest_predicting = 0x1p100;
/// The share of the latest error in the running mean that sets a Rice code. More follows change sooner, and
/// settles less well.
constexpr double error_share = 0.25;
/// The tracks reserve one part in this many more than they need.
constexpr std::size_t spare_share = 8;
/// Suits weights whose size is around a half.
constexpr int weight_shift = 9;

/// The float32 lattice, with the same results as `Lattice` and without its dispatch.
struct FloatLattice {
  static std::int64_t index(double value) {
    constexpr double largest = std::numeric_limits<float>::max();
    const double size = std::abs(value);
    const std::int64_t index =
        std::bit_cast<std::int32_t>(static_cast<float>(size < largest ? size : largest));
    return index ^ std::bit_cast<std::int64_t>(value) >> 63;
  }

  static double value(std::int64_t index) {
    constexpr std::int64_t largest = std::bit_cast<std::int32_t>(std::numeric_limits<float>::max());
    const std::int64_t sign = index >> 63;
    return std::bit_cast<float>(
        static_cast<std::uint32_t>(std::min(index ^ sign, largest) | (sign & 0x80000000)));
  }
};

/// `Frame` is a span of constant doubles for a writer, and of changeable ones for a reader.
template <class Coder, class Points, class Frame>
class QuickModel {
 public:
  QuickModel(Coder& coder, const ValuePart& part, const Points& lattice, std::span<const Frame> frames,
             std::vector<float>& scratch)
      : coder_(coder),
        part_(part),
        lattice_(lattice),
        frames_(frames),
        scratch_(scratch),
        width_(part.width),
        cells_(std::size_t{part.row_count()} * width_) {}

  void code() {
    code_originals();
    for (std::uint32_t row = 0; row < part_.row_count(); ++row) code_first(row);
    std::vector<std::uint32_t> moving;
    std::vector<std::uint32_t> repeated;
    for (std::uint32_t frame = 1; frame < frames_.size(); ++frame) {
      bool repeats = false;
      if constexpr (!Coder::reading) repeats = part_.repeats(frames_, frame);
      (coder_.bits(1, repeats) ? repeated : moving).push_back(frame);
    }
    const std::size_t blocks = (moving.size() + most_block_frames - 1) / most_block_frames;
    for (std::size_t block = 0; block < blocks; ++block) {
      const std::size_t first = std::uint64_t{moving.size()} * block / blocks;
      const std::size_t end = std::uint64_t{moving.size()} * (block + 1) / blocks;
      code_block(std::span(moving).subspan(first, end - first));
    }
    if constexpr (Coder::reading) {
      coder_.check();
      for (const std::uint32_t frame : repeated) {
        for (std::uint32_t row = 0; row < part_.row_count(); ++row)
          std::copy_n(at(frame - 1, row), width_, at(frame, row));
      }
    }
  }

 private:
  /// One column of one row, between frames.
  struct Cell {
    double exact = 0;
    double position = 0;  ///< The value, or the last one that could predict.
    double error = 0;     ///< The size of error to expect.
    std::array<float, TrackPredictor::echo_count> misses{};  ///< Of the stencil, the latest first.
  };

  auto* at(std::uint32_t frame, std::uint32_t row) const { return frames_[frame].data() + part_.offset(row); }
  Cell* cells(std::uint32_t row) { return &cells_[std::size_t{row} * width_]; }
  static double position_after(double value, double position) {
    return std::abs(value) <= largest_predicting ? value : position;
  }

  void code_originals() {
    originals_.assign(part_.row_count(), no_index);
    if constexpr (!Coder::reading) {
      const std::array<Frame, 3> hashed{frames_.front(), frames_[frames_.size() / 2], frames_.back()};
      originals_ = find_originals(part_, frames_, hashed);
    }
    for (std::uint32_t row = 1; row < part_.row_count(); ++row) {
      if (!coder_.bits(1, originals_[row] != no_index)) continue;
      originals_[row] = coder_.bits(std::bit_width(row - 1), originals_[row]);
      if (originals_[row] >= row) throw_damaged("a copied row is out of range");
    }
  }

  /// Codes a value whose distance from `prediction` is about `error`.
  [[gnu::always_inline]] double code_value(double value, double prediction, double error) {
    const auto index = [&](double point) { return static_cast<std::uint64_t>(lattice_.index(point)); };
    const double size = std::abs(prediction);
    const int shift = static_cast<int>(std::bit_width((index(size + 2 * error) - index(size)) >> 1));
    const std::uint64_t centre = index(prediction);
    std::uint64_t folded = stray_mark;
    if constexpr (!Coder::reading) {
      const std::int64_t own = lattice_.index(value);
      if (same_bits(lattice_.value(own), value)) folded = fold(own - centre);
    }
    folded = coder_.rice(shift, folded);
    if (folded == stray_mark) [[unlikely]]
      return std::bit_cast<double>(coder_.bits(64, std::bit_cast<std::uint64_t>(value)));
    return Coder::reading ? lattice_.value(static_cast<std::int64_t>(centre + unfold(folded))) : value;
  }

  void code_first(std::uint32_t row) {
    const Stencil& stencil = part_.stencils.stencils[row];
    const Taps taps = taps_of(stencil, {TrackPredictor::geometric});
    for (std::uint32_t column = 0; column < width_; ++column) {
      Cell& own = cells(row)[column];
      if (originals_[row] != no_index) {
        own = cells(originals_[row])[column];
      } else {
        const double first = cells(taps.rows[0])[column].position;
        double sum = 0;
        double errors = 0;
        for (std::size_t i = 0; i < stencil_size; ++i) {
          sum += taps.weights[i] * (cells(taps.rows[i])[column].position - first);
          errors += cells(stencil.rows[i])[column].error;
        }
        own.exact = code_value(at(0, row)[column], first + sum, errors / stencil_size);
        own.position = position_after(own.exact, first);
        own.error = std::abs(own.position - (first + sum));
      }
      if constexpr (Coder::reading) at(0, row)[column] = own.exact;
    }
  }

  void code_block(std::span<const std::uint32_t> block) {
    const std::size_t length = block.size() * width_;
    if (const std::size_t needed = part_.row_count() * length; scratch_.size() < needed) {
      // Parts differ a little in size, and the spare room saves the next one from starting on fresh pages.
      if (scratch_.capacity() < needed) {
        scratch_ = std::vector<float>();
        scratch_.reserve(needed + needed / spare_share);
      }
      scratch_.resize(needed);
    }
    // Row 0 has itself for a stencil, with weights of 0, so its track must not hold what the last part left.
    tracks_ = {scratch_, length};
    if (part_.row_count() > 0) std::fill_n(scratch_.begin(), length, 0);
    values_.resize(length);
    sums_.resize(length);
    for (std::uint32_t row = 0; row < part_.row_count(); ++row) {
      if (const std::uint32_t original = originals_[row]; original != no_index) {
        std::copy_n(tracks_[original].begin(), length, tracks_[row].begin());
        std::copy_n(cells(original), width_, cells(row));
        if constexpr (Coder::reading) {
          for (const std::uint32_t frame : block) std::copy_n(at(frame, original), width_, at(frame, row));
        }
      } else if (width_ == 3) {
        code_row(row, block, std::integral_constant<std::uint32_t, 3>());
      } else {
        code_row(row, block, width_);
      }
    }
    started_ = true;
  }

  /// `width` is a constant for positions, which unrolls the loops over columns.
  void code_row(std::uint32_t row, std::span<const std::uint32_t> block, auto width) {
    std::array<Cell, 4> own;
    for (std::uint32_t column = 0; column < width; ++column) own[column] = cells(row)[column];
    float* const track = tracks_[row].data();
    double* const values = values_.data();
    std::uint32_t moves = 0;  // A bit for each column that changes in the block.
    TrackPredictor predictor;
    if constexpr (!Coder::reading) {
      for (std::size_t step = 0; step < block.size(); ++step) {
        for (std::uint32_t column = 0; column < width; ++column)
          values[step * width + column] = at(block[step], row)[column];
      }
      moves = measure_track(own, track, width);
      if (moves != 0) predictor = fit_track(part_.stencils.stencils[row], tracks_, row, width, sums_);
    }
    moves = coder_.bits(width, moves);
    if (moves != 0) code_predictor(row, block.size(), predictor);
    if (Coder::reading && moves != 0)
      sum_taps(taps_of(part_.stencils.stencils[row], predictor), tracks_, sums_);
    if (!started_) start_errors(row, own);
    std::array<float, TrackPredictor::echo_count> echoes{};
    for (std::size_t i = 0; i < echoes.size(); ++i)
      echoes[i] = static_cast<float>(predictor.echoes[i]) * TrackPredictor::echo_step;
    const float* const sums = sums_.data();
    // A row's values are in another page for each frame, so the next row's are fetched while this one is
    // coded.
    const std::uint32_t ahead = std::min(row + 1, part_.row_count() - 1);
    for (std::size_t step = 0, start = 0; step < block.size(); ++step, start += width) {
      __builtin_prefetch(at(block[step], ahead));
      __builtin_prefetch(at(block[step], ahead) + (width - 1));
      for (std::uint32_t column = 0; column < width; ++column) {
        Cell& cell = own[column];
        const std::size_t entry = start + column;
        track[entry] = 0;
        if (moves >> column & 1) {
          auto& misses = cell.misses;
          const float echo = echoes[2] * misses[2] + echoes[1] * misses[1] + echoes[0] * misses[0];
          const double prediction = cell.position + (sums[entry] + echo);
          cell.exact = code_value(values[entry], prediction, cell.error);
          const double position = position_after(cell.exact, cell.position);
          track[entry] = static_cast<float>(position - cell.position);
          misses = {track[entry] - sums[entry], misses[0], misses[1]};
          cell.error = (1 - error_share) * cell.error + error_share * std::abs(position - prediction);
          cell.position = position;
        }
        values[entry] = cell.exact;
      }
    }
    for (std::uint32_t column = 0; column < width; ++column) cells(row)[column] = own[column];
    if constexpr (Coder::reading) {
      for (std::size_t step = 0; step < block.size(); ++step) {
        for (std::uint32_t column = 0; column < width; ++column)
          at(block[step], row)[column] = values[step * width + column];
      }
    }
  }

  /// Sets a track from `values_`. Returns a bit for each column that changes.
  std::uint32_t measure_track(const std::array<Cell, 4>& own, float* track, auto width) const {
    std::uint32_t moves = 0;
    for (std::uint32_t column = 0; column < width; ++column) {
      double last = own[column].position;
      bool changes = false;
      for (std::size_t entry = column; entry < tracks_.length; entry += width) {
        const double position = position_after(values_[entry], last);
        track[entry] = static_cast<float>(position - last);
        last = position;
        changes |= !same_bits(values_[entry], own[column].exact);
      }
      moves |= std::uint32_t{changes} << column;
    }
    return moves;
  }

  /// The first frame's errors say little about the later ones. The neighbours have been through the block.
  void start_errors(std::uint32_t row, std::array<Cell, 4>& own) {
    const Stencil& stencil = part_.stencils.stencils[row];
    for (std::uint32_t column = 0; column < width_; ++column) {
      double errors = 0;
      for (const std::uint32_t other : stencil.rows) errors += cells(other)[column].error;
      own[column].error = errors / stencil_size;
    }
  }

  void code_predictor(std::uint32_t row, std::size_t frame_count, TrackPredictor& predictor) {
    const std::uint64_t kind = coder_.bits(2, predictor.kind);
    if (kind > (row == 0 ? TrackPredictor::alone : TrackPredictor::fitted))
      throw_damaged("a row's predictor is out of range");
    predictor.kind = static_cast<TrackPredictor::Kind>(kind);
    for (std::size_t i = 0; kind == TrackPredictor::fitted && i < part_.stencils.stencils[row].count; ++i) {
      // The first weight is 1 wherever the row moves with its stencil.
      const int usual = i == 0 ? static_cast<int>(1 / TrackPredictor::weight_step) : 0;
      const std::uint64_t folded =
          coder_.rice(i == 0 ? first_weight_shift : weight_shift, fold(predictor.weights[i] - usual));
      if (folded >= 2 * std::uint64_t{TrackPredictor::most_weight})
        throw_damaged("a row's weight is out of range");
      predictor.weights[i] = usual + static_cast<int>(unfold(folded));
    }
    if (frame_count < least_echo_frames) {
      predictor.echoes = {short_block_echo, 0, 0};
      return;
    }
    for (int& echo : predictor.echoes)
      echo = static_cast<int>(coder_.bits(TrackPredictor::echo_bits, echo + TrackPredictor::most_echo)) -
             TrackPredictor::most_echo;
  }

  /// In place of a residual, it says that the 64 bits of a value follow.
  static constexpr std::uint64_t stray_mark = ~std::uint64_t{0};
  static constexpr int first_weight_shift = 3;

  Coder& coder_;
  const ValuePart& part_;
  Points lattice_;
  std::span<const Frame> frames_;
  std::vector<float>& scratch_;
  std::uint32_t width_;
  std::vector<Cell> cells_;
  std::vector<std::uint32_t> originals_;
  Tracks tracks_;
  std::vector<double> values_;  ///< The current row's, laid out as its track is.
  std::vector<float> sums_;     ///< What its taps predict.
  bool started_ = false;        ///< Whether a block has been coded.
};

template <class Coder, class Frame>
void code_part(Coder& coder, const ValuePart& part, LatticeKind kind, int precision,
               std::span<const Frame> frames, std::vector<float>& scratch) {
  kind = static_cast<LatticeKind>(coder.bits(3, static_cast<std::uint64_t>(kind)));
  const Lattice lattice(kind, static_cast<int>(coder.bits(5, precision)));
  if (frames.empty()) return;
  if (kind == LatticeKind::float32) return QuickModel(coder, part, FloatLattice(), frames, scratch).code();
  QuickModel(coder, part, lattice, frames, scratch).code();
}

}  // namespace

Bytes encode_quick(const ValuePart& part, const Lattice& lattice, ValueFrames frames,
                   std::vector<float>& scratch) {
  RiceWriter writer;
  code_part(writer, part, lattice.kind(), lattice.precision(), frames, scratch);
  return writer.finish();
}

void decode_quick(const ValuePart& part, ByteSpan bytes, std::span<const std::span<double>> frames,
                  std::vector<float>& scratch) {
  RiceReader reader(bytes);
  code_part(reader, part, {}, 0, frames, scratch);
}

std::uint64_t quick_coder_bytes(std::uint64_t rows, std::uint32_t width, std::uint32_t frame_count) {
  constexpr std::uint64_t bytes_per_cell = 40;
  constexpr std::uint64_t bytes_per_row = sizeof(Stencil) + 96;
  constexpr std::uint64_t bytes_per_frame = 64;
  const std::uint64_t track = sizeof(float) * std::min<std::uint64_t>(frame_count, most_block_frames);
  return rows * (width * (bytes_per_cell + track + track / spare_share + 1) + bytes_per_row) +
         4 * width * track + bytes_per_frame * frame_count;
}

void expect_quick(ByteSpan bytes, std::uint64_t rows) {
  if (rows / 8 > bytes.size()) throw_damaged("too few bytes for the values");
}

}  // namespace dynmesh
