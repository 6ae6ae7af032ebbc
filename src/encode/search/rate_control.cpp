#include "encode/search/rate_control.hpp"

#include <cmath>
#include <utility>

#include "analysis/water_filling.hpp"

namespace dynmesh {
namespace {

/// Float32 features cannot count more steps than this.
constexpr double most_steps = 1 << 22;
/// Ranks hold for steps within this factor of the one that they were estimated at. A larger factor saves
/// trials, and leaves the ranks further from the best.
constexpr double rank_reach = 1.3;
/// The percent of size that 1 % more error saves on most clips, for comparing models at unequal errors.
constexpr double typical_elasticity = 0.45;
/// These bound the time spent on a segment whose error does not follow the step.
constexpr int most_estimates = 8;
constexpr int most_landings = 24;
constexpr int rounds_on_one_basis = 4;

/// A safeguarded secant search for the step at which the usage has a given value. All are logarithms.
class StepSearch {
 public:
  explicit StepSearch(double aim) : aim_(aim) {}

  /// Takes a trial's result, and returns the step to try next. `slope` is the expected one.
  double next(double step, double usage, double slope, int round) {
    constexpr double least_secant = 0.004;  // Closer trials differ mostly by noise.
    constexpr double longest_move = 2;
    constexpr double closed_bracket = 1e-4;
    constexpr double side_step = 0.002;
    const Sample now{step, usage, true};
    (usage <= 0 ? under_ : over_) = now;
    if (last_.known && std::abs(step - last_.step) > least_secant)
      slope *= std::clamp((usage - last_.usage) / (step - last_.step) / slope, 0.2, 2.0);
    last_ = now;
    double next = step + std::clamp((aim_ - usage) / slope, -longest_move, longest_move);
    if (!under_.known || !over_.known) return next;
    if ((next - under_.step) * (next - over_.step) >= 0) next = (under_.step + over_.step) / 2;
    // A small segment's usage is ragged. Where the bracket has closed on a jump, look beside it.
    if (std::abs(under_.step - over_.step) < closed_bracket) {
      next += (round % 2 == 0 ? side_step : -side_step) * round;
      forget_bracket();
    }
    return next;
  }

  void forget_bracket() { under_ = over_ = {}; }
  void forget() { under_ = over_ = last_ = {}; }

 private:
  struct Sample {
    double step = 0;
    double usage = 0;
    bool known = false;
  };

  double aim_;
  Sample under_, over_, last_;
};

/// Finite even for a trial whose error is zero, infinite or not a number.
double log_usage(double usage) {
  constexpr double extreme = 1e30;
  return std::log(usage < extreme ? std::max(usage, 1 / extreme) : extreme);
}

}  // namespace

double score(const Target& target, const Errors& errors, double bytes, double elasticity) {
  return std::log(bytes) + elasticity * std::log(target.error(errors) + 1e-300);
}

RateControl::RateControl(const Segment& segment, const Target& target,
                         std::shared_ptr<const FittedModel> model)
    : segment_(&segment), target_(target), model_(std::move(model)), bases_(model_->fits.size()) {
  double points = 0;
  double furthest = 0;
  for (const auto& patch : model_->open->patches) {
    points += static_cast<double>(patch->trajectories.vertices());
    energy_ += patch->trajectories.energy();
    for (const double centroid : patch->trajectories.centroids())
      furthest = std::max(furthest, std::abs(centroid));
  }
  const double length = std::sqrt(energy_ / points);
  const double error =
      std::max(target.max_error.value_or(0), std::sqrt(target.squared_error() / target.samples));
  // The step must suit the features, the offsets, and the float that it is stored as.
  least_step_ =
      std::max({length / most_steps, 10 * furthest * std::sqrt(points) / SeriesCoder::largest, 1e-35});
  most_step_ = std::clamp(16 * std::max(length, error), least_step_, 1e37);
  guessed_step_ = bounded(first_step());
  point_ = {starting_parameters(segment.settings), std::vector<RankEstimate>(model_->fits.size()),
            bounded(guessed_step_ * segment.history.step_correction)};
  guess_ranks();
}

double RateControl::bounded(double step) const {
  return step > least_step_ ? std::min(step, most_step_) : least_step_;
}

double RateControl::usual_slope() const {
  // The slope where all of the error is quantisation's, and a floor that keeps the search's moves modest.
  constexpr double quantiser_slope = 0.76;
  constexpr double least_slope = 0.35;
  if (const std::optional<double> slope = target_.traits().slope) return *slope;
  // The components that are left out make the same error at any step.
  double tail = 0;
  for (std::size_t index = 0; index < point_.ranks.size(); ++index) {
    const std::vector<double>& energies = model_->fits[index]->energies();
    for (std::size_t k = point_.ranks[index].rank; k < energies.size(); ++k) tail += energies[k];
  }
  return std::max(least_slope, quantiser_slope * (1 - tail / expected_error()));
}

double RateControl::first_step() const {
  constexpr std::size_t basis_rows_per_frame = 4;  // The basis's error counts as that many more points.
  constexpr double fallback_kg = 0.1;              // A size limit starts from this error.
  const double budget = expected_error() > 0 ? expected_error() : std::pow(fallback_kg / 100, 2) * energy_;
  return largest_step(least_step_, most_step_, [&](double step) {
    double error = 0;
    for (const auto& fit : model_->fits) {
      const std::size_t rows = fit->trajectories().vertices() + basis_rows_per_frame * segment_->coded_frames;
      error += water_filled_error(fit->energies(), static_cast<double>(rows), step);
    }
    return error > budget;
  });
}

Trial RateControl::run(const OperatingPoint& point, const KeptPatches& kept) {
  Trial trial = run_trial(*segment_, target_, *model_, point, bases_, false, kept);
  bases_ = std::exchange(trial.bases, {});
  trial.ranks.clear();
  show_progress();
  last_score_ = score(target_, trial.errors, trial.bytes, typical_elasticity);
  const bool by_error = target_.traits().limits_size;
  const auto badness = [&](const Trial& of) {
    const bool good = target_.is_met(of.errors, of.bytes);
    return std::pair(!good, by_error && good ? of.errors.squared : of.bytes);
  };
  const bool usable = by_error || !badness(trial).first;
  if (usable && (!best_ || badness(trial) < badness(*best_))) best_ = trial;
  return trial;
}

void RateControl::show_progress() {
  // The number of trials is not known beforehand, so each covers a part of what is left.
  const double expected = search_effort(segment_->settings).tuning == Tuning::none ? 3 : 25;
  ++trials_;
  const double share = trials_ / (trials_ + expected);
  segment_->progress.reach(Pass::search, share * static_cast<double>(model_->fits.size()) /
                                             static_cast<double>(model_->open->partition.size()));
}

void RateControl::guess_ranks() {
  for (std::size_t index = 0; index < point_.ranks.size(); ++index) {
    point_.ranks[index] = {};
    point_.ranks[index].rank = generous_rank(*model_->fits[index], point_.parameters, point_.step);
  }
  ranked_step_ = point_.step;
}

double RateControl::estimate_once() {
  guess_ranks();
  Trial trial = run_trial(*segment_, target_, *model_, point_, bases_, true);
  bases_ = std::move(trial.bases);
  point_.ranks = std::move(trial.ranks);
  show_progress();
  // The trial had more components than the later ones will.
  double dropped_bytes = 0;
  double dropped_error = 0;
  for (const RankEstimate& estimate : point_.ranks) {
    dropped_bytes += estimate.dropped_bits / 8;
    dropped_error += estimate.dropped_error * trial.step * trial.step;
  }
  Errors errors = trial.errors;
  errors.binding_squared += dropped_error * segment_->length / segment_->coded_frames;
  if (errors.sted && dropped_error > 0)
    errors.sted = std::hypot(*errors.sted, target_.limit * std::sqrt(dropped_error / expected_error()));
  const double bytes = trial.bytes - dropped_bytes;
  last_score_ = score(target_, errors, bytes, typical_elasticity);
  return target_.usage(errors, bytes);
}

double RateControl::strayed() const {
  return std::max(point_.step / ranked_step_, ranked_step_ / point_.step);
}

void RateControl::estimate_ranks() {
  constexpr double aim = 0.992;  // The middle of the window in which landing stops.
  constexpr double longest_move = 16;
  for (int round = 0; round < most_estimates; ++round) {
    // Near the target the ranks stay; further off they will follow the step, and the error with them.
    const double usage = estimate_once() / aim;
    const double near = std::pow(usage, -1 / usual_slope());
    const bool stays = std::max(near, 1 / near) < rank_reach;
    const double factor = stays ? near : std::pow(usage, target_.traits().far_exponent);
    point_.step = bounded(point_.step * std::clamp(factor, 1 / longest_move, longest_move));
    if (stays || strayed() == 1) return;
  }
}

void RateControl::land_again(const Target& target, double tolerance) {
  const std::optional<Trial> last = std::exchange(best_, std::nullopt);
  target_ = target;
  if (last) {
    const double usage = target_.usage(last->errors, last->bytes);
    if (usage <= 1) best_ = last;
    if (usage <= 1 && usage >= 1 - tolerance) return;
    point_.step = bounded(last->step *
                          std::pow(std::clamp(usage / (1 - tolerance / 2), 0.25, 4.0), -1 / usual_slope()));
    if (strayed() > rank_reach) estimate_ranks();
  }
  land(tolerance);
}

bool RateControl::land_with_few(const Trial& close, double tolerance) {
  // Unequal steps cost bits with the square of their ratio, so the squared error of those patches may change
  // by at most this share.
  constexpr double most_change = 0.15;
  constexpr int most_rounds = 4;
  if (!target_.is_sum_over_patches()) return false;
  const double total = close.errors.binding_squared;
  const double change = std::abs(target_.limit * std::pow(1 - tolerance / 2, 2) / total - 1);
  const std::vector<std::size_t> order = patches_by_work(*model_, point_);
  const auto error = [&](std::size_t i) {
    return close.patch_errors[i].moving * segment_->length / segment_->coded_frames;
  };
  KeptPatches kept{&close, std::vector<bool>(order.size(), true)};
  double share = 0;
  std::size_t count = 0;
  for (; count < order.size() && (count < 2 || share * most_change < change); ++count) {
    kept.which[order[count]] = false;
    share += error(order[count]) / total;
  }
  if (count == order.size()) return false;

  StepSearch search(std::log1p(-tolerance / 2));
  OperatingPoint point = point_;
  double usage = target_.usage(close.errors, close.bytes);
  for (int round = 0; round < most_rounds; ++round) {
    point.step =
        bounded(std::exp(search.next(std::log(point.step), log_usage(usage), share * usual_slope(), round)));
    if (std::abs(std::log(point.step / point_.step)) > 3 * most_change) break;
    Trial trial = run(point, kept);
    trial.step = close.step;
    usage = target_.usage(trial.errors, trial.bytes);
    if (usage > 1 || usage < 1 - tolerance) continue;
    best_ = std::move(trial);
    return true;
  }
  return false;
}

void RateControl::land(double tolerance) {
  StepSearch search(std::log1p(-tolerance / 2));
  int estimates_left = 2;
  for (int round = 0; round < most_landings; ++round) {
    Trial trial = run(point_);
    const double usage = target_.usage(trial.errors, trial.bytes);
    if (usage <= 1 && usage >= 1 - tolerance) {
      // By chance a trial further from the target may be a few bytes better, but this one was asked for.
      if (target_.is_met(trial.errors, trial.bytes)) best_ = std::move(trial);
      return;
    }
    if (round < 2 && land_with_few(trial, tolerance)) return;
    const bool stuck = round == rounds_on_one_basis;
    if (stuck) search.forget();
    const double next = search.next(std::log(point_.step), log_usage(usage), usual_slope(), round);
    if (stuck) {
      // Where the basis makes most of the error, the step has little effect until it is coded again.
      point_.parameters.basis.reach = 1;
      search.forget_bracket();
    }
    const double before = std::exchange(point_.step, bounded(std::exp(next)));
    if (point_.step == before) return;
    if (strayed() > rank_reach * rank_reach && estimates_left-- > 0) {
      estimate_ranks();
      search.forget();
    }
  }
}

void RateControl::balance_corrections() {
  constexpr double stride = 1.2;        // A shorter one finds the least size more exactly, in more trials.
  constexpr double least_gain = 0.002;  // Less is not worth another trial.
  if (!best_) return;
  for (const double factor : {1 / stride, stride}) {
    if (factor > 1 && target_.traits().is_strict) break;
    for (double before = HUGE_VAL; best_->bytes < before * (1 - least_gain);) {
      before = best_->bytes;
      point_.step = bounded(best_->step * factor);
      if (strayed() > rank_reach) estimate_once();
      run(point_);
    }
  }
}

}  // namespace dynmesh
