#include "quantise/row_encoder.hpp"

#include <utility>

#include "base/exact_math.hpp"
#include "quantise/trellis_search.hpp"

namespace dynmesh {
namespace {

/// The residual that would hit `wanted`, within what an index can hold.
float steps_between(const Forecast& forecast, std::size_t lane, float wanted) {
  constexpr float most = 1e13F;
  const float steps = (wanted - forecast.value[lane]) / forecast.step[lane];
  return steps > -most ? std::min(steps, most) : -most;
}

class Chooser {
 public:
  Chooser(double bits, const Loop& loop, const Statistics& statistics, const Matrix<float>& targets,
          const Matrix<float>& values, const Quantisation& quantisation, Trace& trace)
      : loop_(loop),
        statistics_(statistics),
        targets_(targets),
        values_(values),
        quantisation_(quantisation),
        trace_(trace),
        shifts_(batch_size, targets.columns()),
        wanted_(targets.columns()),
        bits_so_far_(bits) {}

  void begin_batch(std::size_t batch, BatchPredictor& predictor) {
    predictor_ = &predictor;
    first_slot_ = loop_.schedule.batch_starts[batch];
    slots_ = loop_.schedule.batch(batch);
    if (quantisation_.steer) quantisation_.steer(batch, values_, shifts_);
    for (std::size_t lane = 0; lane < slots_.size(); ++lane) set_targets(lane);
    if (uses_trellis(loop_.settings.coding)) {
      // The statistics change quickly at first, and later hardly at all.
      if (batch == 0 || (batch >= 8 && std::has_single_bit(batch)))
        prices_.emplace(statistics_, quantisation_.bit_price);
      planned_ = search_trellis(predictor, *prices_, wanted_, loop_.known, slots_.size());
      predictor.restart();
    }
  }

  void choose(std::size_t component, const Forecast& forecast, LaneIndices& indices) {
    if (uses_trellis(loop_.settings.coding)) {
      indices = planned_[component];
      return;
    }
    LaneValues residuals;
    for (std::size_t lane = 0; lane < batch_size; ++lane)
      residuals[lane] = steps_between(forecast, lane, wanted_[component][lane]);
    for (std::size_t lane = 0; lane < slots_.size(); ++lane)
      indices[lane] = cheapest_index(residuals[lane], forecast.log_scale[lane]);
  }

  void observe(std::size_t component, const Forecast& forecast, const LaneValues& residuals, double now) {
    trace_.bits[component] += now - std::exchange(bits_so_far_, now);
    if (statistics_.observer) {
      const Evidence evidence = predictor_->evidence();
      for (std::size_t lane = 0; lane < slots_.size(); ++lane)
        statistics_.observer(forecast, evidence, lane, wanted_[component][lane], residuals[lane]);
    }
    for (std::size_t lane = 0; trace_.detailed && lane < slots_.size(); ++lane) {
      const std::uint32_t row = slots_[lane].row;
      trace_.forecasts[row][component] = forecast.value[lane];
      trace_.scales[row][component] = rough_exp2(forecast.log_scale[lane]);
      trace_.steps[row][component] = forecast.step[lane];
    }
  }

  void end_batch(const BatchPredictor& predictor) {
    if (trace_.detailed)
      predictor.linear_weights(std::span(trace_.weights).subspan(first_slot_, slots_.size()));
  }

 private:
  void set_targets(std::size_t lane) {
    const Slot& slot = slots_[lane];
    for (std::size_t j = loop_.known; j < wanted_.size(); ++j)
      wanted_[j][lane] = targets_[slot.row][j] + shifts_[lane][j];
    for (std::size_t k = 0; quantisation_.feedback != 0 && k < slot.ring; ++k) {
      const float share = quantisation_.feedback / static_cast<float>(slot.ring);
      const float* const decoded = values_[slot.neighbours[k]];
      const float* const original = targets_[slot.neighbours[k]];
      for (std::size_t j = loop_.known; j < wanted_.size(); ++j)
        wanted_[j][lane] += share * (decoded[j] - original[j]);
    }
  }

  /// The nearest index, or the next one towards zero if the bits saved are worth its error.
  std::int64_t cheapest_index(float residual, float log_scale) const {
    const float magnitude = std::abs(residual);
    auto index = static_cast<std::int64_t>(round_even(magnitude));
    // A value that was rounded down is too far from the next index for any saving to pay.
    if (magnitude < static_cast<float>(index) && log_scale < 2) {
      const auto context = ResidualModel::context(log_scale);
      const auto cost = [&](std::int64_t of) {
        return statistics_.tables[0] ? statistics_.tables[0]->cost(0, context, of)
                                     : statistics_.residuals[0].cost(context, of);
      };
      const float added_error = 1 + 2 * (magnitude - static_cast<float>(index));
      index -= added_error < quantisation_.bit_price * (cost(index) - cost(index - 1));
    }
    return residual < 0 ? -index : index;
  }

  const Loop& loop_;
  const Statistics& statistics_;
  const Matrix<float>& targets_;
  const Matrix<float>& values_;
  const Quantisation& quantisation_;
  Trace& trace_;
  const BatchPredictor* predictor_ = nullptr;
  Matrix<float> shifts_;
  std::vector<LaneValues> wanted_;
  std::optional<IndexPrices> prices_;
  std::vector<LaneIndices> planned_;
  std::span<const Slot> slots_;
  std::size_t first_slot_ = 0;
  double bits_so_far_ = 0;
};

}  // namespace

Matrix<float> encode_rows(RangeEncoder& coder, const Loop& loop, Statistics& statistics,
                          const Matrix<float>& targets, const Quantisation& quantisation, Trace& trace) {
  Matrix<float> values = targets;
  trace.bits.assign(targets.columns(), 0);
  if (trace.detailed) {
    trace.forecasts = trace.scales = trace.steps = Matrix<float>(targets.rows(), targets.columns());
    trace.weights.assign(targets.rows(), {});
  }
  const auto run = [&](auto& with) {
    Chooser chooser(with.bits_written(), loop, statistics, targets, values, quantisation, trace);
    run_loop(with, loop, loop.schedule.batch_count(), statistics, values, chooser);
  };
  if (uses_tables(loop.settings.coding)) {
    TableEncoder tables(statistics.residual_tables(uses_trellis(loop.settings.coding)));
    run(tables);
    tables.finish(coder);
  } else {
    run(coder);
  }
  return values;
}

}  // namespace dynmesh
