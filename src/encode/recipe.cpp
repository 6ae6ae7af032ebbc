#include "encode/recipe.hpp"

#include "base/knob.hpp"

namespace dynmesh {

double Recipe::use_trellis() {
  const double step_growth = KNOB("T_GROW", 1.6);
  tools.coding = basis.coding = ResidualCoding::trellis;
  basis.precision *= KNOB("T_BP", 1);
  aim.bit_price = KNOB("T_PRICE", 0.04);
  rank_price /= step_growth * step_growth;
  tools.nugget += 3;
  return step_growth;
}

Recipe starting_recipe(const EncodeSettings& settings) {
  Recipe recipe;
  recipe.predictor = settings.predictor.value_or(settings.effort <= 2 ? Predictor::rbf : Predictor::blend);
  recipe.traversal = settings.traversal.value_or(Traversal::s2);
  recipe.gate_cost = settings.gate_cost.value_or(GateCost::entropy);
  recipe.aim.bit_price = KNOB("PRICE", 0.06);
  recipe.rank_price = KNOB("RANKP", 0.14);
  recipe.basis.precision = KNOB("BPREC", 0.7);

  LoopTools& tools = recipe.tools;
  const Predictor predictor = recipe.predictor;
  tools.rbf = predictor == Predictor::rbf || predictor == Predictor::blend;
  tools.filter = predictor == Predictor::lsp || predictor == Predictor::blend;
  tools.network = NetworkSize(int(KNOB("NET", settings.effort == 1 ? 0 : settings.effort <= 5 ? 1 : 2)));
 tools.filter = KNOB("FILTER", tools.filter);
 tools.coding = recipe.basis.coding = ResidualCoding(int(KNOB("CODING", settings.effort > 5)));
 recipe.coefficient_bits = KNOB("CBITS", 0);
  tools.width = KNOB("WIDTH", settings.effort == 1 ? 10 : settings.effort <= 3 ? 12 : 16);
  tools.ring_prior = KNOB("RING", 13);
  tools.outer_prior = KNOB("OUTER", 17);
  tools.drift = KNOB("DRIFT", 26);
  tools.nugget = KNOB("NUGGET", 8);
  tools.bend = KNOB("BEND", 14);
  tools.least_lesson = KNOB("LESSON", 63);
  tools.first_taper = KNOB("TAPER0", 12);
  tools.last_taper = KNOB("TAPER1", 16);
  if (predictor == Predictor::parallelogram) tools.width = 3;
  if (settings.effort >= 5 && predictor != Predictor::parallelogram) recipe.retarget = KNOB("RETARGET", 0);
  if (settings.sted) {
    recipe.retarget = 0;
    recipe.edge_power = KNOB("EDGEP", 0.7);
    recipe.aim.feedback = KNOB("FEED", 0.6);
    tools.first_taper = KNOB("TAPER0", 0);
    tools.last_taper = KNOB("TAPER1", 0);
  }
  return recipe;
}

Search search_for(const EncodeSettings& settings) {
  const int effort = settings.effort;
  return {.tolerance = KNOB("TOL", effort <= 3   ? 0.018
                                   : effort <= 7 ? 0.01
                                                 : 0.004),
          .tuning_rounds =
              int(KNOB("ROUNDS", effort == 9                                                    ? 2
                                 : effort == 8 || effort == 6 || (settings.sted && effort >= 4) ? 1
                                                                                                : 0)),
          .every_setting = effort >= 8,
          .trellis = bool(KNOB("TRELLIS", effort >= 7)),
          .every_method = effort >= 8};
}

}  // namespace dynmesh
