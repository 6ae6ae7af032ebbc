#include "encode/runs/attribute_plans.hpp"

#include "attributes/rules.hpp"
#include "changing/likeness.hpp"

namespace dynmesh::runs {
namespace {

/// A first step is this much below what theory allows, for the rounding of the numbers that come out.
constexpr double step_margin = 0.975;
/// After this many steps that miss, a column is kept exactly.
constexpr int most_misses = 6;
/// An attribute of which this share stays the same from frame to frame does not change, and is kept exactly.
constexpr double unchanging_share = 0.7;

struct Column {
  AttributeRule rule;
  double step = 0;  ///< 0 keeps it exactly.
  Grid grid;
  double squared_errors = 0, largest_error = 0;
};

double deviation(const ColumnSurvey& column) {
  return std::sqrt(column.squared_deviations / std::max(column.count, 1.0));
}

Column first_guess(const SignalSurvey& signal, const ColumnSurvey& survey, const EncodeSettings& settings) {
  Column column{attribute_rule(settings, signal.channel, signal.domain), 0, {}};
  const NumberType type = signal.channel.type;
  if (!column.rule.is_lossy() ||
      signal.held > unchanging_share * std::max(signal.continued, survey.count / 2))
    return column;
  if (is_integer(type)) {
    column.step = type == NumberType::uint8 || type == NumberType::uint16 ? 2 * column.rule.limit + 1 : 0;
  } else {
    column.step = step_margin * column.rule.limit *
                  (column.rule.keeping == Keeping::bounded ? 2 : std::sqrt(12.0) * deviation(survey));
  }
  return column;
}

/// The measured error over the rule's.
double usage(const Column& column, const ColumnSurvey& survey) {
  if (column.largest_error == 0) return 0;
  if (column.rule.keeping == Keeping::bounded) return column.largest_error / column.rule.limit;
  constexpr double summation_margin = 1 + 1e-5;
  return summation_margin * std::sqrt(column.squared_errors / survey.squared_deviations) / column.rule.limit;
}

void measure(const ChunkSurvey& survey, const HeldFrame& held, std::vector<std::vector<Column>>& signals) {
  const Indices places = survey.signals_of(*held.frame.mesh);
  for (std::size_t channel = 0; channel < places.size(); ++channel) {
    std::vector<Column>& columns = signals[places[channel]];
    const std::vector<double>& values = changing::channel_values(*held.frame.mesh, held.frame, channel);
    for (std::size_t i = 0; i < values.size(); ++i) {
      Column& column = columns[i % columns.size()];
      if (column.grid.is_exact() || !survey.codes(held, channel, i / columns.size())) continue;
      const double error = std::abs(column.grid.snap(values[i], 0) - values[i]);
      column.squared_errors += error * error;
      column.largest_error = std::max(column.largest_error, error);
    }
  }
}

/// Returns whether any of them is lossy.
bool set_grids(const SignalSurvey& signal, std::vector<Column>& columns) {
  const std::vector<Grid> exact = exact_grids(signal);
  bool lossy = false;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    Column& column = columns[index];
    column = {column.rule, column.step,
              lossy_grid(column.step, signal.channel.type, signal.columns[index].largest)};
    if (is_as_coarse(exact[index], column.grid, signal.columns[index])) column.grid = exact[index];
    lossy = lossy || !column.grid.is_exact();
  }
  return lossy;
}

/// Returns whether any of them has missed its rule, and now has a finer step.
bool tighten(const SignalSurvey& signal, std::vector<Column>& columns, bool give_up) {
  bool missed = false;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const double used = usage(columns[index], signal.columns[index]);
    if (used <= 1) continue;
    columns[index].step *= give_up || is_integer(signal.channel.type) ? 0 : step_margin / used;
    missed = true;
  }
  return missed;
}

AttributePlan finish(const SignalSurvey& signal, const std::vector<Column>& columns) {
  AttributePlan result{{}, signal.name};
  std::vector<Grid> grids;
  for (const Column& column : columns) {
    grids.push_back(column.grid);
    result.rms += column.squared_errors;
    result.max_error = std::max(result.max_error, column.largest_error);
  }
  result.rms =
      std::sqrt(result.rms / std::max(signal.rows * signal.channel.width * signal.attribute_channels, 1.0));
  result.plan = plan_signal(signal, std::move(grids));
  return result;
}

}  // namespace

std::vector<AttributePlan> plan_attributes(const ChunkSurvey& survey, const HeldFrames& frames,
                                           std::size_t count, const EncodeSettings& settings) {
  const std::vector<SignalSurvey>& surveys = survey.signals();
  std::vector<std::vector<Column>> signals(surveys.size());
  for (std::size_t index = 1; index < signals.size(); ++index) {
    for (const ColumnSurvey& column : surveys[index].columns)
      signals[index].push_back(first_guess(surveys[index], column, settings));
  }
  bool missed = true;
  for (int tries = 1; missed; ++tries) {
    bool lossy = false;
    for (std::size_t index = 1; index < signals.size(); ++index)
      lossy = set_grids(surveys[index], signals[index]) || lossy;
    for (std::size_t frame = 0; lossy && frame < count; ++frame) {
      if (const auto held = frames.at(frame)) measure(survey, *held, signals);
    }
    missed = false;
    for (std::size_t index = 1; index < signals.size(); ++index)
      missed = tighten(surveys[index], signals[index], tries == most_misses) || missed;
  }
  std::vector<AttributePlan> plans;
  for (std::size_t index = 1; index < signals.size(); ++index)
    plans.push_back(finish(surveys[index], signals[index]));
  return plans;
}

}  // namespace dynmesh::runs
