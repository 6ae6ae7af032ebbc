#include "quantise/trellis_search.hpp"

#include <limits>

namespace dynmesh {
namespace {

constexpr float unreached = std::numeric_limits<float>::infinity();

/// The best way into one state at one component.
struct Arrivals {
  LaneIndices indices{};
  std::array<std::uint8_t, batch_size> from{};
};

using Costs = std::array<LaneValues, Trellis::states>;
using Stage = std::array<Arrivals, Trellis::states>;

/// Offers the indices around the residual, which cover both parities, and zero where that is likely.
void extend(unsigned state, std::size_t lane, float cost, const Forecast& forecast, float wanted,
            const Statistics& statistics, float bit_price, Costs& costs, Stage& stage) {
  const unsigned quantiser = Trellis::quantiser(state);
  const auto context = ResidualModel::context(forecast.log_scale[lane]);
  const float residual = steps_between(forecast, lane, wanted);
  const auto below = static_cast<std::int64_t>(std::abs(residual) + 0.5F * static_cast<float>(quantiser));
  for (std::int64_t magnitude = below == 1 ? 0 : below; magnitude <= below + 1; ++magnitude) {
    const std::int64_t index = residual < 0 ? -magnitude : magnitude;
    const float error = residual - Trellis::residual(quantiser, index);
    const float total =
        cost + error * error +
        bit_price * (statistics.tables[1] ? statistics.tables[1]->cost(quantiser, context, index)
                                          : statistics.residuals[1 + quantiser].cost(context, index));
    const unsigned next = Trellis::next(state, index);
    if (total < costs[next][lane]) {
      costs[next][lane] = total;
      stage[next].indices[lane] = index;
      stage[next].from[lane] = static_cast<std::uint8_t>(state);
    }
  }
}

std::array<std::array<unsigned, 2>, Trellis::states> predecessors() {
  std::array<std::array<unsigned, 2>, Trellis::states> table{};
  for (unsigned state = 0; state < Trellis::states; ++state) {
    for (const int parity : {0, 1}) table[Trellis::next(state, parity)][parity] = state;
  }
  return table;
}

}  // namespace

std::vector<LaneIndices> search_trellis(BatchPredictor& predictor, const Statistics& statistics,
                                        std::span<const LaneValues> wanted, std::size_t known,
                                        std::size_t rows, float bit_price) {
  static const auto sources = predecessors();
  const auto path = [](std::size_t component, unsigned state) {
    return 1 + component % 2 * Trellis::states + state;
  };
  std::vector<Stage> stages(wanted.size());
  Costs costs;
  for (unsigned state = 0; state < Trellis::states; ++state) {
    costs[state].fill(state == 0 ? 0 : unreached);
    predictor.branch(path(known, state), 0, 0, {}, known);
  }
  for (std::size_t component = known; component < wanted.size(); ++component) {
    Stage& stage = stages[component];
    Costs next_costs;
    for (LaneValues& lanes : next_costs) lanes.fill(unreached);
    for (unsigned state = 0; state < Trellis::states; ++state) {
      Forecast forecast;
      predictor.predict(path(component, state), component, forecast);
      for (std::size_t lane = 0; lane < rows; ++lane) {
        if (costs[state][lane] == unreached) continue;
        extend(state, lane, costs[state][lane], forecast, wanted[component][lane], statistics, bit_price,
               next_costs, stage);
      }
    }
    costs = next_costs;
    for (unsigned state = 0; state < Trellis::states; ++state) {
      LaneValues choice{};
      LaneValues residuals{};
      for (std::size_t lane = 0; lane < rows; ++lane) {
        choice[lane] = static_cast<float>(stage[state].indices[lane] & 1);
        residuals[lane] =
            Trellis::residual(Trellis::quantiser(stage[state].from[lane]), stage[state].indices[lane]);
      }
      const std::size_t survivor = path(component + 1, state);
      predictor.branch(survivor, path(component, sources[state][0]), path(component, sources[state][1]),
                       choice, component);
      predictor.update(survivor, component, residuals);
    }
  }
  std::vector<LaneIndices> indices(wanted.size());
  for (std::size_t lane = 0; lane < rows; ++lane) {
    unsigned state = 0;
    for (unsigned other = 1; other < Trellis::states; ++other) {
      if (costs[other][lane] < costs[state][lane]) state = other;
    }
    for (std::size_t component = wanted.size(); component-- > known;) {
      indices[component][lane] = stages[component][state].indices[lane];
      state = stages[component][state].from[lane];
    }
  }
  return indices;
}

}  // namespace dynmesh
