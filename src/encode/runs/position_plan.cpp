#include "encode/runs/position_plan.hpp"

#include "base/nearest_float.hpp"
#include "changing/likeness.hpp"
#include "encode/prepare/tolerances.hpp"
#include "encode/runs/local_steps.hpp"
#include "encode/runs/step_search.hpp"
#include "encode/target.hpp"
#include "metrics/run_meters.hpp"

namespace dynmesh::runs {
namespace {

/// Covers the order of summation in whatever measures the result.
constexpr double target_margin = 1 - 1e-5;
/// In octaves of the error: how near the limit a step must land.
constexpr double landing = 0.005;
constexpr int most_tries = 12;
/// From this effort on, the surface of the frame before helps to predict. It takes a third of the time.
constexpr int surface_effort = 3;

int fineness_for(double step, float wanted) {
  return wanted >= step
             ? 0
             : static_cast<int>(std::min<double>(changing::finest, std::ceil(std::log2(step / wanted))));
}

/// A vertex that needs a slightly finer step pays for a whole halving, so a finer step for all may cost less.
double cheapest_step(double most, std::vector<float> wanted) {
  // Most vertices should need no halving, since only they can use common values.
  const auto quartile = wanted.begin() + 3 * std::ssize(wanted) / 4;
  std::nth_element(wanted.begin(), quartile, wanted.end());
  most = std::min<double>(most, *quartile);
  constexpr int candidates = 12;
  constexpr std::size_t most_tested = 1 << 14;
  double best = most, least_bits = HUGE_VAL;
  for (int candidate = 0; candidate < candidates; ++candidate) {
    const double octaves = static_cast<double>(candidate) / candidates;
    double bits = 0;
    for (std::size_t i = 0; i < wanted.size(); i += wanted.size() / most_tested + 1)
      bits += octaves + fineness_for(most * std::exp2(-octaves), wanted[i]);
    if (bits < least_bits) std::tie(least_bits, best) = std::pair(bits, most * std::exp2(-octaves));
  }
  return best;
}

}  // namespace

PositionPlanner::PositionPlanner(const SignalSurvey& survey, const HeldFrames& frames, std::size_t count,
                                 const EncodeSettings& settings, bool to_float)
    : survey_(survey),
      frames_(frames),
      count_(count),
      settings_(settings),
      type_(to_float ? NumberType::float32 : NumberType::text),
      exact_(exact_grids(survey)) {
  for (const ColumnSurvey& column : survey.columns) largest_ = std::max(largest_, column.largest);
  for (std::size_t index = 0; index < count && !settings.lossless; ++index) {
    const auto held = frames.at(index);
    for (std::size_t i = 0; held && i < held->frame.positions.size(); ++i) {
      if (held->is_loose(i / 3)) positions_.push_back(held->frame.positions[i]);
    }
  }
}

PositionPlan PositionPlanner::for_error_target(double squared_radius) const {
  if (positions_.empty()) return with_step(0);
  const double squared_error =
      std::pow(settings_.kg.value_or(default_kg) / 100 * target_margin, 2) * squared_radius;
  const bool by_kg = settings_.kg || !(settings_.max_error || settings_.sted);
  const double step = coarsest_step(by_kg ? std::optional(squared_error) : std::nullopt);
  return follows_local_scale(settings_) && step > 0 ? graded(step, squared_error) : with_step(step);
}

auto PositionPlanner::measure(const Grid& grid, std::span<const std::uint8_t> fineness) const -> Errors {
  // A writer may print floats as text, or round text to floats. Where that adds more than this it is beyond
  // saving.
  constexpr double most_conversion_growth = 1.25;
  Errors errors;
  double converted = 0;
  for (std::size_t vertex = 0; vertex < loose_count() && !grid.is_exact(); ++vertex) {
    double squared = 0;
    for (const double value : std::span(positions_).subspan(3 * vertex, 3)) {
      const double decoded = grid.snap(value, fineness.empty() ? 0 : fineness[vertex]);
      const double other = type_ == NumberType::float32 ? grid.printed(decoded) : nearest_float(decoded);
      squared += (decoded - value) * (decoded - value);
      converted += (other - value) * (other - value);
    }
    errors.squared += squared;
    errors.largest = std::max(errors.largest, squared);
  }
  if (converted < most_conversion_growth * errors.squared)
    errors.squared = std::max(errors.squared, converted);
  errors.largest = std::sqrt(errors.largest);
  return errors;
}

double PositionPlanner::sted(const Grid& grid) const {
  EvaluateOptions options;
  options.threads = settings_.threads;
  RunMeters meters(options);
  std::shared_ptr<const Mesh> last;
  for (std::size_t index = 0; index < count_; ++index) {
    const auto held = frames_.at(index);
    const Frame& frame = held->frame;
    if (!last || !changing::same_faces(*last, *frame.mesh))
      meters.begin_run(mesh_graph(*frame.mesh), frame.positions, std::nullopt);
    last = frame.mesh;
    std::vector<double> decoded = frame.positions;
    for (double& value : decoded) value = grid.snap(value, 0);
    meters.add(frame.positions, decoded);
  }
  Evaluation result;
  meters.finish(result);
  return result.sted.value_or(Sted()).total;
}

double PositionPlanner::coarsest_step(std::optional<double> squared_error) const {
  // Printing and joining ranges each move the STED a little.
  constexpr double sted_margin = 0.995;
  // STED does not see points that have no edges, so they are kept within this many of the default's steps.
  constexpr double most_sted_steps = 16;
  const auto samples = static_cast<double>(loose_count());
  double most = HUGE_VAL;
  if (settings_.sted) {
    double spread = 0;
    for (const ColumnSurvey& column : survey_.columns) spread += column.squared_deviations;
    most = most_sted_steps * 2 * default_kg / 100 * std::sqrt(spread / samples);
  }
  // Values that happen to lie on a coarse grid do not justify it for their conversions.
  constexpr double most_luck = 2;
  double guess = most / most_sted_steps;
  if (squared_error) guess = 2 * std::sqrt(*squared_error / samples);
  if (settings_.max_error) guess = std::min(guess, *settings_.max_error * 2 / std::sqrt(3.0));
  if (!settings_.sted) most = most_luck * guess;
  if (!(guess > 0)) return 0;
  const auto excess = [&](double octaves) {
    const Grid grid = grid_at(std::exp2(octaves));
    const Errors errors = measure(grid, {});
    double usage = std::max(std::exp2(octaves) / most,
                            errors.largest / (target_margin * settings_.max_error.value_or(HUGE_VAL)));
    if (squared_error) usage = std::max(usage, std::sqrt(errors.squared / *squared_error));
    if (settings_.sted) usage = std::max(usage, sted(grid) / (sted_margin * *settings_.sted));
    return std::log2(usage);
  };
  const std::optional<double> octaves =
      approach_limit(std::log2(guess) - landing / 2, 1, landing, most_tries, excess);
  return octaves ? std::exp2(*octaves) : 0;
}

PositionPlan PositionPlanner::graded(double most_step, double squared_error) const {
  std::vector<float> wanted;
  for (std::size_t index = 0; index < count_; ++index) {
    const auto held = frames_.at(index);
    if (!held || held->loose_count() == 0) continue;
    const std::vector<float> steps = local_steps(held->posed(), settings_.threads);
    for (std::size_t vertex = 0; vertex < steps.size(); ++vertex) {
      if (held->is_loose(vertex)) wanted.push_back(steps[vertex]);
    }
  }
  double step = cheapest_step(most_step, wanted);
  for (int tried = 0; tried < most_tries; ++tried, step *= 0.97) {
    std::vector<std::uint8_t> fineness(wanted.size());
    std::transform(wanted.begin(), wanted.end(), fineness.begin(),
                   [&](float own) { return fineness_for(step, own); });
    const int finest = *std::max_element(fineness.begin(), fineness.end());
    const Grid grid = grid_at(step, finest);
    if (measure(grid, fineness).squared <= squared_error)
      return finish(grid, finest > 0 ? std::move(fineness) : std::vector<std::uint8_t>());
  }
  return with_step(0);
}

PositionPlan PositionPlanner::finish(const Grid& grid, std::vector<std::uint8_t> fineness) const {
  bool exact = true;
  for (std::size_t axis = 0; axis < 3; ++axis)
    exact = exact && is_as_coarse(exact_[axis], grid, survey_.columns[axis]);
  if (exact) fineness.clear();
  PositionPlan result{plan_signal(survey_, exact ? exact_ : std::vector(3, grid)), std::move(fineness)};
  result.plan.graded = !result.fineness.empty();
  result.plan.uses_surface = settings_.effort >= surface_effort;
  return result;
}

}  // namespace dynmesh::runs
