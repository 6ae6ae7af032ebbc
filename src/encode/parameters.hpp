// What each effort means: how a trial is coded, and how much searching is done.
#pragma once

#include "analysis/model_fit.hpp"
#include "dynmesh/settings.hpp"
#include "quantise/row_encoder.hpp"

namespace dynmesh {

/// Every choice that a trial is made with, apart from the temporal model, the ranks and the step.
struct CodingParameters {
  Predictor predictor = Predictor::blend;
  Traversal traversal = Traversal::s2;
  GateCost gate_cost = GateCost::entropy;
  LoopSettings loop;
  Quantisation quantisation{.bit_price = 0.06F};
  BasisOptions basis;
  /// Squared error, in steps, that a component must remove for each bit that it costs.
  double rank_price = 0.14;
  /// Bits that each coded feature is charged on top, for the time that it takes to decode.
  double coefficient_bits = 0;
  /// How far a coarse point moves to suit the finer points that it predicts; 0 skips that pass.
  double retarget = 0;

  /// Switches to trellis-coded quantisation, and returns the factor on the step that keeps the error.
  double use_trellis();
};

/// How many partitions and models get a trial.
enum class Breadth : std::uint8_t { one, likely, all };

/// Which parameters are tuned to each segment.
enum class Tuning : std::uint8_t { none, rates, predictors_too };

struct SearchEffort {
  double tolerance = 0;  ///< The error or size lands at most this share below its target.
  /// A basis is fitted to at most this many of a patch's points. Fewer leave a little more outside its span.
  std::size_t most_sampled_points = 4000;
  bool estimates_ranks = true;  ///< If not, ranks come from the spectrum alone, without a trial.
  bool settles_borders = true;  ///< If not, patches are cut by distance alone.
  bool retargets = false;
  bool trellis = false;
  Breadth breadth = Breadth::one;
  Tuning tuning = Tuning::none;
};

CodingParameters starting_parameters(const EncodeSettings& settings);
SearchEffort search_effort(const EncodeSettings& settings);

}  // namespace dynmesh
