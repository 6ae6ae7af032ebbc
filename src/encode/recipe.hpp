// Every choice that a trial is made with, apart from the temporal model and the step.
#pragma once

#include "analysis/analysis.hpp"
#include "dynmesh/settings.hpp"
#include "quantise/row_encoder.hpp"

namespace dynmesh {

struct Recipe {
  Predictor predictor = Predictor::blend;
  Traversal traversal = Traversal::s2;
  GateCost gate_cost = GateCost::entropy;
  LoopTools tools;
  Aim aim{.bit_price = 0.06F};
  BasisOptions basis;
  /// Squared error, in steps, that a component must remove for each bit that it costs.
  double rank_price = 0.14;
  /// Bits that each coded feature is charged on top, for the time that it takes to decode.
  double coefficient_bits = 0;
  /// How far rows lean towards the finer rows that they predict; 0 skips that pass.
  double retarget = 0;

  /// Switches to trellis-coded quantisation, and returns the factor on the step that keeps the error.
  double use_trellis();
};

/// The models that `auto` tries beside trajectory PCA.
enum class Rivals : std::uint8_t { none, likely, all };

/// How much searching an effort pays for.
struct Search {
  double tolerance = 0;  ///< The error or size lands at most this share below its target.

  bool studies = true;  ///< If not, ranks come from the spectrum alone, without a trial.
  int tuning_rounds = 0;
  bool every_setting = false;  ///< Tuning goes on to the predictors' constants.
  bool trellis = false;
  Rivals rivals = Rivals::none;
  double rival_margin = 0;  ///< The share of the size that a model with more features has to save.
};

Recipe starting_recipe(const EncodeSettings& settings);
Search search_for(const EncodeSettings& settings);

}  // namespace dynmesh
