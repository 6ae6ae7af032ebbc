#include "quantise/trellis_search.hpp"

#include <limits>

#include "base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "quantise/trellis_search.cpp"
#include <hwy/foreach_target.h>

#include "spatial/lanes-inl.hpp"

#ifndef DYNMESH_TRELLIS_STAGE
#define DYNMESH_TRELLIS_STAGE
namespace dynmesh {

constexpr float unreached = std::numeric_limits<float>::infinity();

/// The cheapest way on from one state with an index of one parity, for each lane.
struct Branch {
  LaneValues cost;
  LaneValues index;
  LaneValues residual;
};

}  // namespace dynmesh
#endif

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

HWY_INLINE Lanes whole_part(const Lanes& a) { DYNMESH_EACH_PART(hn::Floor(a.part[i])); }

HWY_INLINE Lanes look_up(const float* table, const Lanes& place) {
  DYNMESH_EACH_PART(hn::GatherIndex(FloatTag(), table, hn::ConvertTo(IntTag(), place.part[i])));
}

/// Tries the two indices around the residual, which cover both parities, and zero where that is likely.
void extend(const LaneValues& so_far, const Forecast& forecast, const LaneValues& wanted, unsigned quantiser,
            const IndexPrices& prices, std::array<Branch, 2>& branches) {
  constexpr float most = 1e13F;
  constexpr float priced = IndexPrices::magnitudes - 1;
  const Lanes residual =
      clamp((load(wanted.data()) - load(forecast.value.data())) / load(forecast.step.data()), -most, most);
  const Lanes size = abs(residual);
  const Lanes sign = if_less(residual, splat(0), splat(-1), splat(1));
  const float half = 0.5F * static_cast<float>(quantiser);
  // Beyond the contexts that have prices, one index more or less costs about the same.
  const Lanes quarters = whole_part((load(forecast.log_scale.data()) + 8) * 4);
  const Lanes context = clamp(quarters, 0, IndexPrices::contexts - 1);
  const Lanes in_table = if_less(context, quarters, splat(0), splat(1));
  const Lanes base = load(so_far.data()) + (quarters - context) * (prices.bit_price / 4);
  const float* const table = prices.of[quantiser].data();

  const Lanes below = whole_part(size + half);
  const Lanes odd = below - whole_part(below * 0.5F) * 2;
  const Lanes magnitudes[] = {below + odd, below + (splat(1) - odd), splat(0)};
  Lanes costs[3];
  Lanes values[3];
  for (std::size_t i = 0; i < 3; ++i) {
    values[i] = if_less(splat(0), magnitudes[i], magnitudes[i] + -half, splat(0));
    const Lanes error = size - values[i];
    const Lanes place = context * IndexPrices::magnitudes + clamp(magnitudes[i], 0, priced) * in_table;
    costs[i] = base + error * error + look_up(table, place);
  }
  // A float this large has no odd neighbour.
  costs[1] = if_less(below, splat(1 << 23), costs[1], splat(unreached));
  store(if_less(costs[2], costs[0], costs[2], costs[0]), branches[0].cost.data());
  store(if_less(costs[2], costs[0], splat(0), magnitudes[0] * sign), branches[0].index.data());
  store(if_less(costs[2], costs[0], splat(0), values[0] * sign), branches[0].residual.data());
  store(costs[1], branches[1].cost.data());
  store(magnitudes[1] * sign, branches[1].index.data());
  store(values[1] * sign, branches[1].residual.data());
}

/// Keeps the cheaper of the even and the odd way into a state. `choice` is 1 where that is the odd one.
void select(const Branch& even, const Branch& odd, Branch& survivor, LaneValues& choice) {
  const Lanes even_cost = load(even.cost.data());
  const Lanes odd_cost = load(odd.cost.data());
  store(if_less(odd_cost, even_cost, splat(1), splat(0)), choice.data());
  store(if_less(odd_cost, even_cost, odd_cost, even_cost), survivor.cost.data());
  store(if_less(odd_cost, even_cost, load(odd.index.data()), load(even.index.data())), survivor.index.data());
  store(if_less(odd_cost, even_cost, load(odd.residual.data()), load(even.residual.data())),
        survivor.residual.data());
}

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dynmesh {
namespace {

/// Per state, the state that reaches it with an even index and the one that does with an odd index.
std::array<std::array<unsigned, 2>, Trellis::states> predecessors() {
  std::array<std::array<unsigned, 2>, Trellis::states> table{};
  for (unsigned state = 0; state < Trellis::states; ++state) {
    for (const int parity : {0, 1}) table[Trellis::next(state, parity)][parity] = state;
  }
  return table;
}

}  // namespace

IndexPrices::IndexPrices(const Statistics& statistics, float price) : bit_price(price) {
  const std::optional<ResidualTables>& tables = statistics.tables[1];
  for (unsigned quantiser = 0; quantiser < 2; ++quantiser) {
    for (std::uint32_t place = 0; place < contexts * magnitudes; ++place) {
      const ResidualModel::Context context{place / magnitudes, 0};
      const std::int64_t index = place % magnitudes;
      of[quantiser][place] = price * (tables ? tables->cost(quantiser, context, index)
                                             : statistics.residuals[1 + quantiser].cost(context, index));
    }
  }
}

std::vector<LaneIndices> search_trellis(BatchPredictor& predictor, const IndexPrices& prices,
                                        std::span<const LaneValues> wanted, std::size_t known,
                                        std::size_t rows) {
  static const auto sources = predecessors();
  auto* const extend_state = DYNMESH_KERNEL(extend);
  auto* const select_survivor = DYNMESH_KERNEL(select);
  const auto path = [](std::size_t component, unsigned state) {
    return 1 + component % 2 * Trellis::states + state;
  };
  std::vector<std::array<LaneValues, Trellis::states>> chosen(wanted.size());
  std::array<Branch, Trellis::states> survivors{};
  std::array<std::array<Branch, 2>, Trellis::states> branches{};
  for (unsigned state = 0; state < Trellis::states; ++state) {
    survivors[state].cost.fill(state == 0 ? 0 : unreached);
    predictor.branch(path(known, state), 0, 0, {}, known);
  }
  for (std::size_t component = known; component < wanted.size(); ++component) {
    for (unsigned state = 0; state < Trellis::states; ++state) {
      Forecast forecast;
      predictor.predict(path(component, state), component, forecast);
      extend_state(survivors[state].cost, forecast, wanted[component], Trellis::quantiser(state), prices,
                   branches[state]);
    }
    for (unsigned state = 0; state < Trellis::states; ++state) {
      const auto [even, odd] = sources[state];
      LaneValues choice;
      select_survivor(branches[even][0], branches[odd][1], survivors[state], choice);
      chosen[component][state] = survivors[state].index;
      if (component + 1 == wanted.size()) continue;
      predictor.branch(path(component + 1, state), path(component, even), path(component, odd), choice,
                       component);
      predictor.update(path(component + 1, state), component, survivors[state].residual);
    }
  }
  std::vector<LaneIndices> indices(wanted.size());
  for (std::size_t lane = 0; lane < rows; ++lane) {
    unsigned state = 0;
    for (unsigned other = 1; other < Trellis::states; ++other) {
      if (survivors[other].cost[lane] < survivors[state].cost[lane]) state = other;
    }
    for (std::size_t component = wanted.size(); component-- > known;) {
      const auto index = indices[component][lane] = static_cast<std::int64_t>(chosen[component][state][lane]);
      state = sources[state][index & 1];
    }
  }
  return indices;
}

}  // namespace dynmesh
#endif
