#include "quantise/retarget.hpp"

#include <utility>

#include "base/parallel.hpp"

namespace dynmesh {
namespace {

// With predictions taken as linear and a residual's bits as quadratic, the sum of error and priced bits
// is |d|^2 + sum of stiffness * (residual + d - weights * d)^2 over the moves d of all rows. Conjugate
// gradients minimise it for each component apart.

/// The curvature of a residual's priced bits, times its variance. More moves rows further.
constexpr float bit_stiffness = 0.05F;
/// Quantisation noise keeps a residual from being cheaper than one of this variance.
constexpr float least_variance = 0.05F;
/// How quickly a residual beyond its scale loses its pull.
constexpr float tail_weight = 0.3F;
constexpr int iterations = 6;

/// Components that are solved side by side.
constexpr std::size_t band = Matrix<float>::row_multiple;
using Band = std::array<float, band>;
using Field = std::vector<Band>;

void add_scaled(Band& sum, float factor, const Band& term) {
  const Band copy = term;
  for (std::size_t j = 0; j < band; ++j) sum[j] += factor * copy[j];
}

class Problem {
 public:
  Problem(const Loop& loop, const Trace& trace, std::size_t first)
      : slots_(loop.schedule.slots),
        trace_(trace),
        weights_(trace.weights),
        first_(first),
        ring_only_(loop.schedule.outer_residuals),
        stiffness_(slots_.size()) {}

  /// Residuals have heavy tails, so one far beyond its scale pulls less, as under Student's t.
  void set_stiffness(std::uint32_t row, const Band& residual) {
    for (std::size_t j = 0; j < band; ++j) {
      const float step = trace_.steps[row][first_ + j];
      const float scale = trace_.scales[row][first_ + j] * step;
      stiffness_[row][j] =
          step > 0
              ? bit_stiffness / (scale * scale + least_variance + tail_weight * residual[j] * residual[j])
              : 0;
    }
  }

  /// How much each row's residual grows when the rows move.
  template <class Visit>
  void for_each_growth(const Field& moves, Visit visit) const {
    for (std::size_t index = 0; index < slots_.size(); ++index) {
      const Slot& slot = slots_[index];
      Band growth = moves[slot.row];
      for (std::size_t k = 0; k < used(slot); ++k)
        add_scaled(growth, -weights_[index][k], moves[slot.neighbours[k]]);
      visit(index, growth);
    }
  }

  /// Adds the slope of one row's priced bits to the rows that predict it, and to itself if `own`.
  void spread(std::size_t index, Band residual, bool own, Field& slopes) const {
    const Slot& slot = slots_[index];
    for (std::size_t j = 0; j < band; ++j) residual[j] *= stiffness_[slot.row][j];
    if (own) add_scaled(slopes[slot.row], 1, residual);
    for (std::size_t k = 0; k < used(slot); ++k)
      add_scaled(slopes[slot.neighbours[k]], -weights_[index][k], residual);
  }

 private:
  std::size_t used(const Slot& slot) const { return ring_only_ ? slot.ring : slot.count; }

  const std::vector<Slot>& slots_;
  const Trace& trace_;
  const std::vector<Weights>& weights_;
  std::size_t first_;
  bool ring_only_;
  Field stiffness_;
};

Band dot(const Field& a, const Field& b) {
  Band sums{};
  for (std::size_t row = 0; row < a.size(); ++row) {
    for (std::size_t j = 0; j < band; ++j) sums[j] += a[row][j] * b[row][j];
  }
  return sums;
}

Band ratio(Band above, const Band& below) {
  for (std::size_t j = 0; j < band; ++j) above[j] = below[j] > 1e-12F ? above[j] / below[j] : 0;
  return above;
}

/// The moves at which the cost, whose slope at no move is `slopes`, is least.
Field minimise(const Problem& problem, Field slopes) {
  Field moves(slopes.size());
  Field direction = slopes;
  Band size = dot(slopes, slopes);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    Field bend = direction;
    problem.for_each_growth(
        direction, [&](std::size_t index, const Band& growth) { problem.spread(index, growth, true, bend); });
    const Band length = ratio(size, dot(direction, bend));
    for (std::size_t row = 0; row < moves.size(); ++row) {
      for (std::size_t j = 0; j < band; ++j) {
        moves[row][j] -= length[j] * direction[row][j];
        slopes[row][j] -= length[j] * bend[row][j];
      }
    }
    const Band before = std::exchange(size, dot(slopes, slopes));
    const Band keep = ratio(size, before);
    for (std::size_t row = 0; row < moves.size(); ++row) {
      for (std::size_t j = 0; j < band; ++j) direction[row][j] = slopes[row][j] + keep[j] * direction[row][j];
    }
  }
  return moves;
}

}  // namespace

Matrix<float> target_shifts(const Loop& loop, const Matrix<float>& originals, const Matrix<float>& decoded,
                            const Trace& trace, unsigned threads) {
  const std::size_t rows = originals.rows();
  Matrix<float> shifts(rows, originals.columns());
  parallel_for(originals.stride() / band, threads, [&](std::size_t part) {
    const std::size_t first = part * band;
    Problem problem(loop, trace, first);
    // The residuals that there would be if every row were exact.
    Field residuals(rows);
    Field errors(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t j = 0; j < band; ++j)
        errors[row][j] = originals[row][first + j] - decoded[row][first + j];
    }
    Field slopes(rows);
    problem.for_each_growth(errors, [&](std::size_t index, Band residual) {
      const std::uint32_t row = loop.schedule.slots[index].row;
      for (std::size_t j = 0; j < band; ++j)
        residual[j] += decoded[row][first + j] - trace.forecasts[row][first + j];
      residuals[index] = residual;
      problem.set_stiffness(row, residual);
      problem.spread(index, residual, true, slopes);
    });
    // A row's own bits are left out of its target, since the quantiser weighs those itself.
    const Field moves = minimise(problem, std::move(slopes));
    Field pulls(rows);

    problem.for_each_growth(moves, [&](std::size_t index, Band residual) {
      add_scaled(residual, 1, residuals[index]);
      problem.spread(index, residual, false, pulls);
    });

    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t j = 0; j < band; ++j) shifts[row][first + j] = -pulls[row][j];
    }
  });
  return shifts;
}

}  // namespace dynmesh
