#include "encode/rate_control.hpp"

#include <cmath>
#include <utility>

namespace dynmesh {
namespace {

/// Float32 features cannot count more steps than this.
constexpr double most_steps = 1 << 22;
/// With only a maximum error, the search starts where the RMS error is this share of it.
constexpr double rms_share_of_maximum = 0.3;
/// A lesson holds for steps within this factor of the one that it was learnt at.
constexpr double lesson_reach = 1.3;
constexpr double typical_elasticity = 0.45;
/// The squared error that smooth noise may have, over that of a relative edge error of the STED's size.
constexpr double smooth_error_per_sted = 6;
constexpr int most_studies = 8;
constexpr int most_landings = 24;
constexpr int rounds_on_one_basis = 4;

double error_budget(const Source& source) {
  const Goal& goal = source.goal;
  if (goal.squared_error) return *goal.squared_error;
  return goal.max_error && !goal.sted ? std::pow(rms_share_of_maximum * *goal.max_error, 2) * source.samples()
                                      : 0;
}

/// STED hardly sees a part that drifts as a whole, so the RMS error has a bound too: this many typical edges
/// times the STED. Models that deform reach about half of it.
constexpr double most_drift = 25;

double binding_sted(const Source& source, const Outcome& outcome) {
  const double edge = source.precisions.edge_length;
  const double rms = std::sqrt(outcome.errors.binding_squared / source.samples());
  return std::max(outcome.errors.sted.value_or(0), edge > 0 ? rms / (most_drift * edge) : 0);
}

bool meets_goal(const Source& source, const Outcome& outcome) {
  const Goal& goal = source.goal;
  const bool only_maximum = !goal.squared_error && !goal.sted && !goal.bytes;
  return std::isfinite(outcome.errors.squared) && (only_maximum || load(source, outcome) <= 1) &&
         outcome.errors.largest <= goal.max_error.value_or(HUGE_VAL);
}

/// Every component that could be worth its bits at this step.
std::size_t generous_rank(const Analysis& analysis, const Recipe& recipe, double points, double frames,
                          double step) {
  constexpr double least_bits_per_point = 0.025;
  constexpr double least_bits_per_frame = 0.8;
  const double least =
      step * step * recipe.rank_price *
      ((least_bits_per_point + recipe.coefficient_bits) * points + least_bits_per_frame * frames);
  const auto& energies = analysis.energies();
  return analysis.fixed_rank().value_or(
      std::count_if(energies.begin(), energies.end(), [&](double energy) { return energy > least; }));
}

}  // namespace

double expected_squared_error(const Source& source) {
  double budget = error_budget(source);
  if (source.goal.sted)
    budget = std::pow(*source.goal.sted * source.precisions.edge_length, 2) * source.samples() *
             smooth_error_per_sted;
  return budget * static_cast<double>(source.frames.size()) / source.length;
}

double load(const Source& source, const Outcome& outcome) {
  const Goal& goal = source.goal;
  if (goal.bytes) return outcome.bytes() / *goal.bytes;
  if (goal.sted) return binding_sted(source, outcome) / *goal.sted;
  return std::sqrt(outcome.errors.binding_squared / error_budget(source));
}

double score(const Source& source, const Outcome& outcome, double elasticity) {
  const double error =
      source.goal.sted ? binding_sted(source, outcome) : std::sqrt(outcome.errors.binding_squared);
  return std::log(outcome.bytes()) + elasticity * std::log(error + 1e-300);
}

RateControl::RateControl(const Source& source, const Model& model, const Recipe& recipe)
    : source_(source), model_(model) {
  const auto vertices = static_cast<double>(source.layout.point_of.size());
  const double trajectory_length =
      std::sqrt(source.squared_radius / vertices * static_cast<double>(source.frames.size()) / source.length);
  least_step_ =
      std::max({trajectory_length / most_steps,
                10 * source.largest_coordinate * std::sqrt(vertices) / SeriesCoder::largest, 1e-35});
  most_step_ =
      std::clamp(16 * std::max(trajectory_length, source.goal.max_error.value_or(0)), least_step_, 1e37);
  guessed_step_ = bounded(first_step());
  attempt_ = {recipe, std::vector<Lesson>(model.analyses.size()),
              bounded(guessed_step_ * source.chain.step_correction)};
  guess_ranks();
}

double RateControl::bounded(double step) const {
  return step > least_step_ ? std::min(step, most_step_) : least_step_;
}

double RateControl::usual_slope() const {
  if (source_.goal.bytes) return -0.4;
  if (source_.goal.sted) return 0.6;
  // The components that are left out make the same error at any step.
  double tail = 0;
  for (std::size_t index = 0; index < attempt_.lessons.size(); ++index) {
    const std::vector<double>& energies = model_.analyses[index]->energies();
    for (std::size_t k = attempt_.lessons[index].rank; k < energies.size(); ++k) tail += energies[k];
  }
  return std::max(0.35, 0.76 * (1 - tail / expected_squared_error(source_)));
}

double RateControl::first_step() const {
  constexpr double error_per_squared_step = 1.0 / 18;  // Less than 1 / 12, as coarse levels have finer steps.
  constexpr double fallback_kg = 0.1;
  double budget = expected_squared_error(source_);
  if (budget == 0) budget = std::pow(fallback_kg / 100, 2) * source_.squared_radius;
  // Reverse water-filling: a component's error is the quantiser's or its own energy, whichever is less.
  double low = least_step_;
  double high = most_step_;
  for (int halving = 0; halving < 30; ++halving) {
    const double step = std::sqrt(low * high);
    double error = 0;
    for (std::size_t index = 0; index < model_.analyses.size(); ++index) {
      const double level =
          error_per_squared_step * step * step *
          static_cast<double>(source_.layout.patches[index].points.size() + 4 * source_.frames.size());
      for (const double energy : model_.analyses[index]->energies()) error += std::min(energy, level);
    }
    (error > budget ? high : low) = step;
  }
  return low;
}

void RateControl::note(const Outcome& outcome) {
  last_score_ = score(source_, outcome, typical_elasticity);
  const bool meets = meets_goal(source_, outcome);
  if (!meets && !source_.goal.bytes) return;
  const auto badness = [&](const Outcome& of) {
    const bool good = meets_goal(source_, of);
    return std::pair(!good, source_.goal.bytes && good ? of.errors.squared : of.bytes());
  };
  if (!best_ || badness(outcome) < badness(*best_)) best_ = outcome;
}

Outcome RateControl::run(const Attempt& attempt) {
  Outcome outcome = run_trial(source_, model_, attempt, false);
  note(outcome);
  return outcome;
}

void RateControl::guess_ranks() {
  for (std::size_t index = 0; index < attempt_.lessons.size(); ++index) {
    const auto points = static_cast<double>(source_.layout.patches[index].points.size());
    attempt_.lessons[index] = {};
    attempt_.lessons[index].rank = generous_rank(*model_.analyses[index], attempt_.recipe, points,
                                                 static_cast<double>(source_.frames.size()), attempt_.step);
  }
  studied_step_ = attempt_.step;
}

std::optional<Outcome> RateControl::take_best() {
  if (best_) best_->chain.step_correction = best_->step / guessed_step_ / trellis_growth_;
  return std::move(best_);
}

double RateControl::learn() {
  guess_ranks();
  Outcome outcome = run_trial(source_, model_, attempt_, true);
  attempt_.lessons = std::exchange(outcome.lessons, {});
  // The trial had more components than the later ones will.
  double shed = 0;
  for (const Lesson& lesson : attempt_.lessons) {
    outcome.shed_bytes += lesson.shed_bits / 8;
    shed += lesson.shed_error * outcome.step * outcome.step;
  }
  outcome.errors.binding_squared += shed * source_.length / static_cast<double>(source_.frames.size());
  if (source_.goal.sted && shed > 0) {
    outcome.errors.sted = std::hypot(*outcome.errors.sted,
                                     *source_.goal.sted * std::sqrt(shed / expected_squared_error(source_)));
  }
  last_score_ = score(source_, outcome, typical_elasticity);
  return load(source_, outcome);
}

double RateControl::strayed() const {
  return std::max(attempt_.step / studied_step_, studied_step_ / attempt_.step);
}

void RateControl::study() {
  constexpr double aim = 0.992;
  for (int round = 0; round < most_studies; ++round) {
    // Near the goal the ranks stay; further off they will follow the step, and the error with them.
    const double found = learn() / aim;
    const double near = std::pow(found, -1 / usual_slope());
    const bool stays = std::max(near, 1 / near) < lesson_reach;
    const double factor = stays ? near
                                : std::pow(found, source_.goal.bytes  ? 1.7
                                                  : source_.goal.sted ? -1.4
                                                                      : -1.1);
    attempt_.step = bounded(attempt_.step * std::clamp(factor, 1 / 16.0, 16.0));
    if (stays || strayed() == 1) return;
  }
}

void RateControl::use_trellis() {
  trellis_growth_ = attempt_.recipe.use_trellis();
  attempt_.step = bounded(attempt_.step * trellis_growth_);
  studied_step_ *= trellis_growth_;
}

void RateControl::land(double tolerance) {
  struct Point {
    double step, load;  // Logarithms.
  };
  const double aim = std::log1p(-tolerance / 2);
  std::optional<Point> under;
  std::optional<Point> over;
  std::optional<Point> last;
  int restudies = 2;
  for (int round = 0; round < most_landings; ++round) {
    Outcome outcome = run(attempt_);
    const double found = load(source_, outcome);
    if (found <= 1 && found >= 1 - tolerance) {
      // By chance a trial further from the goal may be a few bytes better, but the goal is what was asked
      // for.
      if (meets_goal(source_, outcome)) best_ = std::move(outcome);
      return;
    }
    const Point now{std::log(attempt_.step), found < 1e30 ? std::log(std::max(found, 1e-30)) : 70};
    (found <= 1 ? under : over) = now;
    if (round == rounds_on_one_basis) {
      // Where the basis makes most of the error, the step has little effect until it is coded again.
      attempt_.recipe.basis.reach = 1;
      under = over = last = std::nullopt;
    }
    double slope = usual_slope();
    if (last && std::abs(now.step - last->step) > 0.004)
      slope *= std::clamp((now.load - last->load) / (now.step - last->step) / slope, 0.2, 2.0);
    last = now;
    double next = now.step + std::clamp((aim - now.load) / slope, -2.0, 2.0);
    if (under && over && (next - under->step) * (next - over->step) >= 0)
      next = (under->step + over->step) / 2;
    // A small segment's load is ragged. Where the bracket has closed on a jump, look beside it.
    if (under && over && std::abs(under->step - over->step) < 1e-4) {
      next += (round % 2 == 0 ? 0.002 : -0.002) * round;
      under = over = std::nullopt;
    }
    const double before = std::exchange(attempt_.step, bounded(std::exp(next)));
    if (attempt_.step == before) return;
    if (strayed() > lesson_reach * lesson_reach && restudies-- > 0) {
      study();
      under = over = last = std::nullopt;
    }
  }
}

void RateControl::balance_corrections() {
  constexpr double stride = 1.2;
  if (!best_) return;
  for (const double factor : {1 / stride, stride}) {
    if (factor > 1 && (source_.goal.squared_error || source_.goal.sted)) break;
    for (double before = HUGE_VAL; best_->bytes() < before * 0.998;) {
      before = best_->bytes();
      attempt_.step = bounded(best_->step * factor);
      if (strayed() > lesson_reach) learn();
      run(attempt_);
    }
  }
}

}  // namespace dynmesh
