// Finds the ranks and the step at which one fitted model meets a target. Every trial is really coded, so its
// size and error need no model.
#pragma once

#include "encode/search/trial.hpp"

namespace dynmesh {

/// Orders trials whose errors differ a little, by the logarithm of their size at equal error. A 1 % larger
/// error is taken to save `elasticity` % of the size.
double score(const Target& target, const Errors& errors, double bytes, double elasticity);

class RateControl {
 public:
  /// `segment` must outlive it.
  RateControl(const Segment& segment, const Target& target, std::shared_ptr<const FittedModel> model);

  const Target& target() const { return target_; }
  const FittedModel& model() const { return *model_; }
  const OperatingPoint& point() const { return point_; }
  void move_to(OperatingPoint point) { point_ = std::move(point); }

  /// Estimates each patch's rank by trial, at a step that comes near the target.
  void estimate_ranks();
  void use_trellis() { point_.trellis = true; }
  /// Codes `point`, and keeps the trial if it is the best so far.
  Trial run(const OperatingPoint& point, const KeptPatches& kept = {});
  /// Moves the step until the target's usage is at most `tolerance` below 1, if any step can do that.
  void land(double tolerance);
  /// The same for a new target, starting from the best trial for the old one.
  void land_again(const Target& target, double tolerance);
  /// Under a maximum error, trades the model's bytes against the corrections'.
  void balance_corrections();

  /// The `score` of the last trial.
  double last_score() const { return last_score_; }
  /// The best trial that met the target; failing that, under a size limit, the smallest.
  const std::optional<Trial>& best() const { return best_; }
  /// The factor by which the first guess missed the step. The next segment's guess starts from it.
  double step_correction() const { return (best_ ? best_->step : point_.step) / guessed_step_; }
  /// The nearest step that the patches can be coded with.
  double bounded(double step) const;

 private:
  double expected_error() const { return segment_->coded_part(target_.squared_error()); }
  double first_step() const;
  void show_progress();
  /// Lands from a trial that is close by coding only its smaller patches again. False if that fails.
  bool land_with_few(const Trial& close, double tolerance);
  /// How fast the logarithm of the usage grows with that of the step, before any has been measured.
  double usual_slope() const;
  /// Sets ranks that hold every component that could be worth its bits.
  void guess_ranks();
  /// Sets the ranks by one trial at the present step, and returns the usage that they will give.
  double estimate_once();
  /// The factor between the present step and the one at which the ranks were set.
  double strayed() const;

  const Segment* segment_;
  Target target_;
  std::shared_ptr<const FittedModel> model_;
  OperatingPoint point_;
  CodedBases bases_;  ///< Of the last trial.
  double least_step_ = 0;
  double most_step_ = 0;
  double guessed_step_ = 0;
  double ranked_step_ = 0;
  double energy_ = 0;
  double trials_ = 0;
  double last_score_ = 0;
  std::optional<Trial> best_;
};

}  // namespace dynmesh
