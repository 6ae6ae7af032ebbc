// The loop that encoder and decoder share: predict a component of each row in a batch, code its
// quantised residual, and let the predictor see the result.
#pragma once

#include "spatial/batch_predictor.hpp"
#include "spatial/statistics.hpp"

namespace dynmesh {

using LaneIndices = std::array<std::int64_t, batch_size>;

/// Trellis-coded quantisation (Marcellin and Fischer 1990). The parity of each index steers a state
/// machine that picks one of two interleaved quantisers for the row's next component.
struct Trellis {
  static constexpr std::size_t states = 8;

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
};

/// Codes the first `batches` batches into `values`, whose known columns are already filled.
/// `chooser` supplies the indices when writing, and is not used when reading.
template <class Coder, class Chooser>
void run_loop(Coder& coder, const Loop& loop, std::size_t batches, Statistics& statistics,
              Matrix<float>& values, Chooser& chooser) {
  if (values.columns() == loop.known) return;
  const std::size_t paths = loop.tools.trellis && !Coder::reading ? 1 + 2 * Trellis::states : 1;
  const auto predictor = make_batch_predictor(loop, values, statistics.network, paths);
  for (std::size_t batch = 0; batch < batches; ++batch) {
    const std::size_t rows = loop.schedule.batch(batch).size();
    predictor->load(batch);
    predictor->restart();
    if constexpr (!Coder::reading) chooser.begin_batch(batch, *predictor);
    std::array<unsigned, batch_size> states{};
    Forecast forecast;
    LaneIndices indices{};
    LaneValues residuals{};
    for (std::size_t component = loop.known; component < values.columns(); ++component) {
      predictor->predict(0, component, forecast);
      if constexpr (!Coder::reading) chooser.choose(component, forecast, indices);
      for (std::size_t lane = 0; lane < rows; ++lane) {
        const auto context = ResidualModel::context(forecast.log_scale[lane]);
        if (loop.tools.trellis) {
          const unsigned quantiser = Trellis::quantiser(states[lane]);
          const std::int64_t index = statistics.residuals[1 + quantiser].code(coder, context, indices[lane]);
          residuals[lane] = Trellis::residual(quantiser, index);
          states[lane] = Trellis::next(states[lane], index);
        } else {
          residuals[lane] = static_cast<float>(statistics.residuals[0].code(coder, context, indices[lane]));
        }
      }
      if constexpr (!Coder::reading) chooser.observe(component, forecast, residuals);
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
  run_loop(coder, loop, batches, statistics, values, no_chooser);
}

}  // namespace dynmesh
