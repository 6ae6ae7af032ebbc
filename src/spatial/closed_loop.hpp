// The loop that encoder and decoder share: predict a component of each row in a batch, code its
// quantised residual, and let the predictor see the result. FROZEN.
#pragma once

#include "spatial/batch_predictor.hpp"
#include "spatial/statistics.hpp"

namespace dynmesh {

using LaneIndices = std::array<std::int64_t, batch_size>;

/// Trellis-coded quantisation (Marcellin and Fischer 1990). The parity of each index steers a state
/// machine that picks one of two interleaved quantisers for the row's next component.
struct Trellis {
  static constexpr std::size_t states = 8;

  using States = std::array<unsigned, batch_size>;

  static unsigned quantiser(unsigned state) { return state & 1; }

  /// Ungerboeck's code for eight states.
  static unsigned next(unsigned state, std::int64_t index) {
    return state >> 1 ^ (state & 1 ? 5 : 0) ^ (index & 1 ? 2 : 0);
  }

  /// Quantiser 0 has the integers, and quantiser 1 has zero and the halves between them.
  static float residual(unsigned quantiser, std::int64_t index) {
    const auto sign = static_cast<float>((index > 0) - (index < 0));
    return static_cast<float>(index) - 0.5F * static_cast<float>(quantiser) * sign;
  }

  /// `residual` and `next` for a whole batch, in loops that vectorise. `residuals` starts as the indices.
  static void advance(std::span<const std::int64_t> indices, States& lanes, LaneValues& residuals) {
    States parities{};
    for (std::size_t lane = 0; lane < indices.size(); ++lane) parities[lane] = indices[lane] & 1;
    for (std::size_t lane = 0; lane < batch_size; ++lane) {
      const int sign = (residuals[lane] > 0) - (residuals[lane] < 0);
      const int odd = -static_cast<int>(quantiser(lanes[lane]));
      residuals[lane] -= 0.5F * static_cast<float>(sign & odd);
      lanes[lane] = lanes[lane] >> 1 ^ (odd & 5) ^ parities[lane] << 1;
    }
  }
};

/// Codes one component of a batch, and gives its residuals in steps. `states` are the trellis's.
template <class Coder>
void code_component(Coder& coder, Statistics& statistics, bool trellis, const Forecast& forecast,
                    std::span<std::int64_t> indices, Trellis::States& states, LaneValues& residuals) {
  if constexpr (std::is_same_v<Coder, TableEncoder> || std::is_same_v<Coder, TableDecoder>) {
    RoundBanks quantisers;
    for (std::size_t lane = 0; lane < batch_size; ++lane) quantisers[lane] = Trellis::quantiser(states[lane]);
    coder.code(forecast.log_scale, quantisers, indices);
    for (std::size_t lane = 0; lane < indices.size(); ++lane)
      residuals[lane] = static_cast<float>(indices[lane]);
    if (trellis) Trellis::advance(indices, states, residuals);
  } else {
    for (std::size_t lane = 0; lane < indices.size(); ++lane) {
      const unsigned quantiser = Trellis::quantiser(states[lane]);
      const std::int64_t index = statistics.residuals[trellis ? 1 + quantiser : 0].code(
          coder, ResidualModel::context(forecast.log_scale[lane]), indices[lane]);
      residuals[lane] = Trellis::residual(quantiser, index);
      if (trellis) states[lane] = Trellis::next(states[lane], index);
    }
  }
}

/// Codes the first `batches` batches into `values`, whose known columns are already filled.
/// `chooser` supplies the indices when writing, and is not used when reading.
template <class Coder, class Chooser>
void run_loop(Coder& coder, const Loop& loop, std::size_t batches, Statistics& statistics,
              Matrix<float>& values, Chooser& chooser) {
  if (values.columns() == loop.known) return;
  const bool trellis = uses_trellis(loop.settings.coding);
  const std::size_t paths = trellis && !Coder::reading ? 1 + 2 * Trellis::states : 1;
  const auto predictor = make_batch_predictor(loop, values, statistics.network, paths);
  for (std::size_t batch = 0; batch < batches; ++batch) {
    const std::size_t rows = loop.schedule.batch(batch).size();
    predictor->load(batch);
    predictor->restart();
    if constexpr (!Coder::reading) chooser.begin_batch(batch, *predictor);
    Trellis::States states{};
    Forecast forecast;
    LaneIndices indices{};
    LaneValues residuals{};
    for (std::size_t component = loop.known; component < values.columns(); ++component) {
      predictor->predict(0, component, forecast);
      if constexpr (!Coder::reading) chooser.choose(component, forecast, indices);
      code_component(coder, statistics, trellis, forecast, std::span(indices).first(rows), states, residuals);
      if constexpr (!Coder::reading) chooser.observe(component, forecast, residuals, coder.bits_written());
      predictor->update(0, component, residuals);
    }
    if constexpr (!Coder::reading) chooser.end_batch(*predictor);
    predictor->finish();
  }
}

/// The decoder's side of `encode_rows`.
inline void decode_rows(RangeDecoder& coder, const Loop& loop, std::size_t batches, Statistics& statistics,
                        Matrix<float>& values) {
  const std::nullptr_t no_chooser = nullptr;
  if (!uses_tables(loop.settings.coding))
    return run_loop(coder, loop, batches, statistics, values, no_chooser);
  TableDecoder tables(statistics.residual_tables(uses_trellis(loop.settings.coding)), coder);
  run_loop(tables, loop, batches, statistics, values, no_chooser);
}

}  // namespace dynmesh
