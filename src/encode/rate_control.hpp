// Finds the rank and step at which a model meets a segment's goal. Every trial is coded and measured, so
// the result needs no safety margin.
#pragma once

#include "encode/trial.hpp"

namespace dynmesh {

/// About the squared error that the coded frames will have; 0 under a size limit, which does not tell.
double expected_squared_error(const Source& source);

/// What is measured over what the goal allows: at most 1 where the goal is met.
double load(const Source& source, const Outcome& outcome);

/// Orders outcomes whose errors differ a little, by the logarithm of their size at equal error. A 1 % larger
/// error saves `elasticity` % of the size.
double score(const Source& source, const Outcome& outcome, double elasticity);

class RateControl {
 public:
  /// Both must outlive it.
  RateControl(const Source& source, const Model& model, const Recipe& recipe);

  Attempt& attempt() { return attempt_; }

  /// Learns each patch's rank and targets, at a step that comes near the goal.
  void study();
  void use_trellis();
  /// Codes `attempt`, and remembers the outcome if it is the best so far.
  Outcome run(const Attempt& attempt);
  /// Moves the step until the load is at most `tolerance` below 1, if any step can do that.
  void land(double tolerance);
  /// Under a maximum error, trades the model's bytes against the corrections'.
  void balance_corrections();

  /// The `score` of the last trial.
  double last_score() const { return last_score_; }

  /// The best outcome that met the goal; failing that, under a size limit, the smallest.
  std::optional<Outcome> take_best();

 private:
  double first_step() const;
  double bounded(double step) const;
  /// How fast the logarithm of the load grows with that of the step, before any is measured.
  double usual_slope() const;
  /// Replaces the lessons with ranks that hold every component that could be worth its bits.
  void guess_ranks();
  /// Replaces the lessons with those of a trial at the present step, and returns its load.
  double learn();
  /// The factor between the present step and the one of the lessons.
  double strayed() const;
  void note(const Outcome& outcome);

  const Source& source_;
  const Model& model_;
  Attempt attempt_;
  double least_step_ = 0;
  double most_step_ = 0;
  double guessed_step_ = 0;
  double studied_step_ = 0;
  double trellis_growth_ = 1;
  double last_score_ = 0;
  std::optional<Outcome> best_;
};

}  // namespace dynmesh
