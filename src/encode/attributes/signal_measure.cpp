#include "encode/attributes/signal_measure.hpp"

#include "base/exact_math.hpp"
#include "container/checksum.hpp"

namespace dynmesh {
namespace {

/// Fills in one frame's corrections and exceptions. `bound` is infinite under a relative rule.
void mend_frame(std::span<const double> original, double bound, const SignalFrame& work, std::size_t frame,
                Signal& signal) {
  constexpr double most_cells = 2e9;
  const std::size_t width = signal.width();
  const std::size_t rows = signal.rows();
  for (std::uint32_t row = 0; row < rows; ++row) {
    Correction correction{row, {}};
    for (std::size_t column = 0; column < width; ++column) {
      const auto cell = static_cast<std::uint32_t>(row * width + column);
      const double wanted = original[cell];
      const auto is_close = [&](double model) {
        return is_ordinary(wanted) &&
               (std::isinf(bound) ||
                std::abs(signal.value_of(column, work.predicted[cell], model) - wanted) <= bound);
      };
      if (signal.is_held(row, column) || is_close(work.model[cell])) continue;
      const double miss = (wanted - work.predicted[cell]) / signal.columns[column].unit - work.model[cell];
      const double cells = std::abs(miss) < most_cells ? round_even(miss / signal_correction_grid) : 0;
      if (is_close(work.model[cell] + cells * signal_correction_grid)) {
        correction.by[column] = static_cast<std::int32_t>(cells);
      } else {
        signal.exceptions[frame].push_back({cell, wanted});
      }
    }
    if (correction.by != Correction().by) signal.corrections.frames[frame].push_back(correction);
  }
}

}  // namespace

SignalErrors measure_signal(const SignalSource& source, const AttributeRule& rule, Signal& signal,
                            PositionWindow& window, unsigned threads) {
  // Covers the order of summation in whatever measures the result, and a writer that prints floats as text.
  constexpr double margin = 1 - 1e-4;
  const std::size_t width = source.width();
  const double bound = rule.keeping == Keeping::bounded ? rule.limit : HUGE_VAL;
  signal.corrections = {
      signal_correction_grid, {}, std::vector<std::vector<Correction>>(source.frames()), width};
  signal.exceptions.assign(source.frames(), {});
  SignalErrors errors;
  std::vector<double> squared(width);
  std::vector<double> original;
  SignalFrame work;
  for (std::size_t frame = 0; frame < source.frames(); ++frame) {
    source.read(frame, original);
    signal.predict(frame, window, work);
    signal.expand_model(frame, threads, work);
    mend_frame(original, bound, work, frame, signal);
    signal.finish(frame, work);
    errors.checksum = chained_checksum(errors.checksum, checksum_of<double>(work.values));
    for (std::size_t column = 0; column < width; ++column) {
      for (std::size_t cell = column; cell < original.size(); cell += width) {
        const double miss = is_ordinary(original[cell]) ? std::abs(work.values[cell] - original[cell]) : 0;
        squared[column] += miss * miss;
        errors.largest = std::max(errors.largest, miss);
      }
    }
  }
  DYNMESH_ASSERT(errors.largest <= bound);
  for (std::size_t column = 0; column < width; ++column) {
    const SourceColumn& own = source.columns()[column];
    errors.squared += squared[column];
    if (rule.keeping == Keeping::relative && squared[column] > 0)
      errors.usage = std::max(errors.usage,
                              std::sqrt(squared[column] / own.count) / (margin * rule.limit * own.deviation));
  }
  return errors;
}

}  // namespace dynmesh
