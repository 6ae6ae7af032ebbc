#include "changing/row_model.hpp"

#include <optional>

#include "exact/channels.hpp"

namespace dynmesh::changing {
namespace {

constexpr std::size_t free_inputs = RowStatistics::inputs;

/// Predictions work with 0 in place of NaN and of huge numbers, so that they stay finite everywhere.
double tame(double value) { return std::abs(value) <= 1e38 ? value : 0; }

Row row_of(std::span<const double> values, std::size_t width, std::size_t row) {
  Row result{};
  for (std::size_t column = 0; column < width; ++column) result[column] = tame(values[row * width + column]);
  return result;
}

/// All that is known about a row before its first column is coded.
struct Forecast {
  Neighbourhood around;
  bool continues = false;
  Row base{};  ///< The prediction before anything has been learnt.
  std::array<Row, free_inputs> directions{};
  Row slope{};  ///< The surface's normal over its largest coordinate; 0 if there is none.
  std::array<std::size_t, 4> columns{0, 1, 2, 3};
  bool has_height = false;  ///< The last column is that largest coordinate.
};

/// One frame's pass over its rows.
template <class Coder>
class RowPass {
 public:
  RowPass(Coder& coder, const SignalPlan& plan, RowStatistics& statistics, const RowContext& context,
          std::span<double> values, bool has_levels)
      : coder_(coder),
        plan_(plan),
        has_levels_(has_levels),
        statistics_(statistics),
        context_(context),
        values_(values),
        width_(plan.grids.size()),
        rows_(values.size() / width_),
        graph_(context.graph()),
        finder_(graph_),
        places_(rows_),
        changes_(context.sources.empty() ? 0 : rows_),
        residuals_(changes_.values.size()),
        errors_(rows_),
        fineness_(rows_),
        held_(rows_) {}

  /// The rows that are `given` have their values already.
  RowHistory code(std::span<const std::uint8_t> given) && {
    std::vector<std::uint8_t> chosen(rows_);
    for (std::uint32_t row = 0; row < rows_; ++row) {
      if (given[row] != 0) remember(row);
      chosen[row] = source(row) != no_index;
    }
    // Rows that continue come first, since they are cheap and then surround the new ones.
    code_rows(chosen);
    if (plan_.uses_surface && width_ == 3 && context_.previous_mesh != nullptr && context_.carried.empty() &&
        std::find(places_.known.begin(), places_.known.end(), 0) != places_.known.end()) {
      surface_.emplace(*context_.previous_mesh, context_.previous);
      heights_.assign(rows_, {0, no_index});
    }
    std::fill(chosen.begin(), chosen.end(), 1);
    code_rows(chosen);
    RowHistory history{std::move(changes_.values), std::move(residuals_), {}};
    for (const std::array<float, 2>& error : errors_) history.errors.push_back(error[0]);
    return history;
  }

 private:
  struct Height {
    double distance;
    std::uint32_t vertex;  ///< `no_index` until it has been measured.
  };

  std::uint32_t source(std::uint32_t row) const {
    return context_.sources.empty() ? no_index : context_.sources[row];
  }

  void remember(std::uint32_t row) {
    places_.set(row, row_of(values_, width_, row));
    if (source(row) != no_index)
      changes_.set(row, places_.values[row] - row_of(context_.previous, width_, source(row)));
  }

  void code_rows(std::span<const std::uint8_t> chosen) {
    GrowingOrder order(graph_, places_.known, chosen);
    for (std::uint32_t row = order.next(); row != no_index; row = order.next()) {
      const Forecast forecast = source(row) != no_index ? forecast_change(row) : forecast_place(row);
      if (plan_.graded && !has_levels_) code_fineness(row, forecast.around);
      code_row(row, forecast);
      remember(row);
      Row& mean = means_[forecast.continues];
      lasts_[forecast.continues] = (forecast.continues ? changes_ : places_).values[row];
      mean = mean + 1.0 / (counts_[forecast.continues] = std::min(counts_[forecast.continues] + 1, 64)) *
                        (lasts_[forecast.continues] - mean);
    }
  }

  Forecast forecast_from(std::uint32_t row, const Field& field, bool continues) {
    Forecast forecast{finder_.around(row, field), continues};
    std::copy(forecast.around.directions.begin(), forecast.around.directions.end(),
              forecast.directions.begin());
    forecast.base = forecast.around.mean;
    if (forecast.around.count > 0) return forecast;
    // With no neighbour, the rows that were coded just before are all there is to go by.
    forecast.base = lasts_[continues];
    forecast.directions[0] = means_[continues] - lasts_[continues];
    return forecast;
  }

  Forecast forecast_place(std::uint32_t row) {
    Forecast forecast = forecast_from(row, places_, false);
    set_slope(forecast, forecast.around.normal);
    return forecast;
  }

  Forecast forecast_change(std::uint32_t row) {
    Forecast forecast = forecast_from(row, changes_, true);
    forecast.base = forecast.base + row_of(context_.previous, width_, source(row));
    const auto beyond_neighbours = [&](const std::vector<Row>& earlier) {
      Row sum{};
      for (const std::uint32_t other : forecast.around.known()) sum = sum + earlier[source(other)];
      return earlier[source(row)] - 1.0 / std::max(forecast.around.count, 1U) * sum;
    };
    if (!context_.history.changes.empty()) {
      forecast.directions[free_inputs - 2] = beyond_neighbours(context_.history.changes);
      // Much of the last residual was rounding or noise, which does not last.
      forecast.directions[free_inputs - 3] = beyond_neighbours(context_.history.residuals);
    }
    if (!context_.is_positions) return forecast;
    const Neighbourhood here = finder_.around(row, places_);
    if (here.count > 0) forecast.directions[free_inputs - 1] = here.mean + here.directions[0] - forecast.base;
    set_slope(forecast, here.normal);
    return forecast;
  }

  void set_slope(Forecast& forecast, const Row& normal) const {
    std::size_t axis = 0;
    for (std::size_t other = 1; other < 3; ++other)
      axis = std::abs(normal[other]) > std::abs(normal[axis]) ? other : axis;
    forecast.has_height = context_.is_positions && std::abs(normal[axis]) > 1e-100;
    if (!forecast.has_height) return;
    forecast.slope = 1 / normal[axis] * normal;
    forecast.columns = {(axis + 1) % 3, (axis + 2) % 3, axis, 3};
  }

  void code_fineness(std::uint32_t row, const Neighbourhood& around) {
    std::uint8_t least = around.count > 0 ? finest : last_fineness_,
                 most = around.count > 0 ? 0 : last_fineness_;
    for (const std::uint32_t other : around.known()) {
      least = std::min(least, fineness_[other]);
      most = std::max(most, fineness_[other]);
    }
    const std::uint8_t wanted = to_write<Coder>([&] { return context_.fineness[row]; });
    const bool same =
        coder_.bit(statistics_.same_fineness[std::min(around.count, 2U)][most > least], wanted == least);
    last_fineness_ = fineness_[row] =
        same ? least : statistics_.fineness.code_at_most(coder_, wanted, finest, "a fineness");
  }

  /// A known row's distance from the previous surface.
  const Height& height_of(std::uint32_t row, std::uint32_t start) {
    if (heights_[row].vertex != no_index) return heights_[row];
    const Row& point = places_.values[row];
    if (source(row) != no_index) start = source(row);
    // A walk can get stuck far away, so some start afresh as well.
    constexpr std::uint32_t restart_interval = 32;
    PreviousSurface::Height height =
        surface_->height(point, start != no_index ? start : surface_->rough_start(point));
    if (row % restart_interval == 0) {
      const PreviousSurface::Height other = surface_->height(point, surface_->rough_start(point));
      if (4 * surface_->squared_distance(point, other.vertex) <
          surface_->squared_distance(point, height.vertex))
        height = other;
    }
    return heights_[row] = {height.distance, height.vertex};
  }

  /// How far `point` must move along `axis` to be as far from the previous surface as its neighbours are.
  double surface_shift(const Neighbourhood& around, const Row& point, std::size_t axis, double& spread) {
    std::uint32_t start = no_index;
    for (const std::uint32_t other : around.known()) start = std::min(start, heights_[other].vertex);
    double sum = 0, least = HUGE_VAL, most = -HUGE_VAL;
    for (const std::uint32_t other : around.known()) {
      const Height& height = height_of(other, start);
      start = height.vertex;
      sum += height.distance;
      least = std::min(least, height.distance);
      most = std::max(most, height.distance);
    }
    spread = most - least;
    const PreviousSurface::Height own = surface_->height(point, start);
    // Where the two surfaces face different ways, the old one says nothing.
    constexpr double least_facing = 0.3;
    if (std::abs(own.normal[axis]) < least_facing) return 0;
    return std::clamp((sum / around.count - own.distance) / own.normal[axis], -around.reach, around.reach);
  }

  ScaleModel::Hints hints_for(std::uint32_t row, const Forecast& forecast, bool height, double floor) const {
    double sum = 0;
    std::uint32_t count = 0;
    for (const std::uint32_t other : forecast.around.known()) {
      sum += errors_[other][height];
      count += errors_[other][height] > 0;
    }
    const double recent = statistics_.recent[height] + floor;
    const bool has_past = forecast.continues && !context_.history.errors.empty();
    return {(sum + recent / 2) / (count + 0.5),
            recent,
            forecast.around.reach,
            0,
            has_past ? context_.history.errors[source(row)] : 0,
            0};
  }

  void code_row(std::uint32_t row, const Forecast& forecast) {
    RowStatistics::Predictors& predictors =
        statistics_.predictors[2 * forecast.around.kind + forecast.continues];
    Row point = forecast.base;  // The columns that have been coded, and predictions for the rest.
    double free_errors = 0;
    std::size_t history = 1;  // A 1, and then a bit for each earlier column that was held or common.
    for (std::size_t turn = 0; turn < width_; ++turn) {
      const std::size_t column = forecast.columns[turn];
      const bool is_height = forecast.has_height && turn == 2;
      const Grid& grid = plan_.grids[column];
      Regression<free_inputs>::Inputs inputs{};
      for (std::size_t i = 0; i < free_inputs; ++i)
        inputs[i] = is_height ? dot(forecast.directions[i], forecast.slope) : forecast.directions[i][column];
      // The height starts on the plane through the base, at the two coordinates that are known.
      const double rise = is_height ? -dot(point - forecast.base, forecast.slope) : 0;
      const double start = point[column] += rise;
      const double floor =
          (has_levels_ ? statistics_.levels.step(column) : grid.spacing(start, fineness_[row])) / 8;
      ScaleModel::Hints hints = hints_for(row, forecast, is_height, floor);
      if (turn > 0) hints[3] = free_errors / static_cast<double>(turn) + hints[0] / 4;
      Regression<free_inputs + 3>::Inputs height_inputs{};
      if (is_height) {
        std::copy(inputs.begin(), inputs.end(), height_inputs.begin());
        height_inputs[free_inputs] = rise;
        if (surface_) {
          const double shift = height_inputs[free_inputs + 1] =
              surface_shift(forecast.around, point, column, hints[5]);
          // It counts for more where the neighbours agree on their distance.
          height_inputs[free_inputs + 2] = shift * hints[0] / (hints[0] + hints[5]);
          hints[5] += hints[0] / 4;
        }
      }
      const double learnt =
          is_height ? predictors.height.predict(height_inputs) : predictors.free.predict(inputs);
      ScaleModel& scale = predictors.scales[is_height ? 2 : turn > 0];
      const Expectation expected{tame(start + learnt), scale.expect(hints)};

      double& value = values_[row * width_ + column];
      const bool held = plan_.holds && !has_levels_ && forecast.continues &&
                        code_hold(row, column, forecast.around, history, value);
      const bool named = held || code_number(column, fineness_[row], is_height, expected, history, value);
      history = 2 * history + named;
      point[column] = tame(value);
      if (forecast.continues) residuals_[row][column] = point[column] - expected.value;
      const double error = std::abs(point[column] - expected.value) + floor;
      if (!is_height) free_errors += error;
      errors_[row][is_height] =
          static_cast<float>(std::min(is_height ? error : free_errors / static_cast<double>(turn + 1), 1e30));
      if (held) continue;
      statistics_.recent[is_height] += (error - statistics_.recent[is_height]) / 16;
      scale.learn(error);
      // Outliers count for less, which suits errors with long tails.
      const double weight = 1 / (expected.scale * (expected.scale + error));
      if (is_height) predictors.height.learn(height_inputs, point[column] - start, weight);
      if (!is_height) predictors.free.learn(inputs, point[column] - start, weight);
    }
  }

  bool code_hold(std::uint32_t row, std::size_t column, const Neighbourhood& around, std::size_t history,
                 double& value) {
    const double before = context_.previous[source(row) * width_ + column];
    std::uint32_t holding = 0;
    for (const std::uint32_t other : around.known()) holding += held_[other] >> column & 1;
    const bool same =
        to_write<Coder>([&] { return same_bits(plan_.grids[column].snap(value, fineness_[row]), before); });
    if (!coder_.bit(statistics_.held[history][(holding > 0) + (holding == around.count)], same)) return false;
    value = before;
    held_[row] |= 1U << column;
    return true;
  }

  /// Returns whether it was a common value.
  bool code_number(std::size_t column, int fineness, bool is_height, const Expectation& expected,
                   std::size_t history, double& value) {
    const Grid& grid = plan_.grids[column];
    if (has_levels_) {
      value = statistics_.levels.code(coder_, statistics_.numbers[is_height], grid, column, expected, value);
      return false;
    }
    if (fineness == 0) {
      double snapped = to_write<Coder>([&] { return grid.snap(value, 0); });
      if (statistics_.common[column].code(coder_, expected, history, snapped)) {
        value = snapped;
        return true;
      }
    }
    value = statistics_.numbers[is_height].code(coder_, grid, fineness, expected, value);
    return false;
  }

  Coder& coder_;
  const SignalPlan& plan_;
  bool has_levels_;
  RowStatistics& statistics_;
  const RowContext& context_;
  std::span<double> values_;
  std::size_t width_, rows_;
  const Graph& graph_;
  NeighbourFinder finder_;
  Field places_, changes_;
  std::vector<Row> residuals_;                ///< Of the rows that continue.
  std::vector<std::array<float, 2>> errors_;  ///< Per row, of its free columns and of its height.
  std::vector<std::uint8_t> fineness_;
  std::vector<std::uint8_t> held_;  ///< Per row, a bit for each column.
  std::uint8_t last_fineness_ = 0;
  // Of the rows that are new, and of those that continue.
  std::array<Row, 2> lasts_{}, means_{};
  std::array<int, 2> counts_{};
  std::optional<PreviousSurface> surface_;
  std::vector<Height> heights_;
};

}  // namespace

template <class Coder>
RowModel<Coder>::RowModel(Coder& coder, const SignalPlan& plan) : plan_(plan) {
  statistics_.common.resize(plan.grids.size());
  for (std::size_t column = 0; column < plan.grids.size(); ++column)
    statistics_.common[column].code_list(coder, plan.grids[column], plan.common[column]);
}

template <class Coder>
RowHistory RowModel<Coder>::code(Coder& coder, const RowContext& context, std::span<double> values) {
  const std::size_t width = plan_.grids.size();
  std::vector<std::uint8_t> given(values.size() / width);
  const auto give = [&](std::span<const std::uint32_t> links, std::span<const double> from) {
    for (std::size_t row = 0; row < links.size(); ++row) {
      if (links[row] == no_index || std::exchange(given[row], 1) != 0) continue;
      std::copy_n(&from[links[row] * width], width, &values[row * width]);
    }
  };
  give(context.carried, context.carrier);
  bool all_held = true;
  for (std::size_t row = 0; !Coder::reading && all_held && row < context.sources.size(); ++row) {
    if (given[row] != 0 || context.sources[row] == no_index) continue;
    for (std::size_t column = 0; column < width; ++column) {
      const double value =
          plan_.grids[column].snap(values[row * width + column], plan_.graded ? context.fineness[row] : 0);
      all_held = all_held && same_bits(value, context.previous[context.sources[row] * width + column]);
    }
  }
  if (coder.bit(statistics_.all_held, all_held)) give(context.sources, context.previous);
  if (std::find(given.begin(), given.end(), 0) == given.end()) return {};
  const bool has_levels = coder.bit(statistics_.has_levels, !context.levels.empty());
  if (has_levels) statistics_.levels.start_frame(coder, width, context.levels);
  return RowPass(coder, plan_, statistics_, context, values, has_levels).code(given);
}

template class RowModel<RangeEncoder>;
template class RowModel<RangeDecoder>;

}  // namespace dynmesh::changing
