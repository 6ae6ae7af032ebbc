#include "encode/recipe.hpp"

#include "base/knob.hpp"
#include "temporal/models.hpp"

namespace dynmesh {
namespace {

constexpr int default_effort = 5;

/// What each effort spends its time on. Up to 5 the aim is quick decoding; from 6 on, small files.
struct Effort {
  Predictor predictor;
  std::uint8_t width;
  NetworkSize network;
  double coefficient_bits;
  Search search;
};

constexpr std::array<Effort, 9> efforts{{
    {Predictor::rbf, 7, NetworkSize::linear, 1.0, {.tolerance = 0.018}},
    {Predictor::rbf, 9, NetworkSize::linear, 0.8, {.tolerance = 0.018}},
    {Predictor::blend, 8, NetworkSize::small, 0.8, {.tolerance = 0.018}},
    {Predictor::blend, 9, NetworkSize::small, 0.8, {.tolerance = 0.018}},
    {Predictor::blend, 9, NetworkSize::small, 0.8, {.tolerance = 0.017, .rivals = Rivals::likely, .rival_margin = 0.05}},
    {Predictor::blend, 16, NetworkSize::large, 0.1, {.tolerance = 0.01, .rivals = Rivals::likely}},
    {Predictor::blend, 16, NetworkSize::large, 0.1, {.tolerance = 0.01, .trellis = true, .rivals = Rivals::likely}},
    {Predictor::blend, 16, NetworkSize::large, 0.1, {.tolerance = 0.01, .tuning_rounds = 1, .trellis = true, .rivals = Rivals::all}},
    {Predictor::blend, 20, NetworkSize::large, 0.1, {.tolerance = 0.01, .tuning_rounds = 1, .every_setting = true, .trellis = true, .rivals = Rivals::all}},
}};

}  // namespace

double Recipe::use_trellis() {
  const double step_growth = KNOB("T_GROW", 1.6);
  tools.coding = basis.coding = ResidualCoding::trellis;
  basis.precision *= KNOB("T_BP", 1);
  aim.bit_price *= KNOB("T_PRICE", 0.67);
  rank_price /= step_growth * step_growth;
  tools.nugget += 3;
  return step_growth;
}

Recipe starting_recipe(const EncodeSettings& settings) {
  const Effort& effort = efforts.at(settings.effort - 1);
  const bool quick = effort.network != NetworkSize::large;
  Recipe recipe;
  const Predictor predictor = recipe.predictor = settings.predictor.value_or(effort.predictor);
  recipe.traversal = settings.traversal.value_or(Traversal::s2);
  recipe.gate_cost = settings.gate_cost.value_or(GateCost::entropy);
  recipe.aim.bit_price = KNOB("PRICE", 0.06);
  recipe.rank_price = KNOB("RANKP", 0.14);
  recipe.coefficient_bits = KNOB("CBITS", is_chained(settings.method) ? std::min(effort.coefficient_bits, 0.4) : effort.coefficient_bits);
  recipe.basis.precision = KNOB("BPREC", 0.65);

  LoopTools& tools = recipe.tools;
  tools.rbf = predictor == Predictor::rbf || predictor == Predictor::blend;
  tools.filter = predictor == Predictor::lsp || predictor == Predictor::blend;
  // A paper's predictor that is asked for by name is not refined.
  tools.network = predictor == effort.predictor || predictor == Predictor::blend ? effort.network : NetworkSize::linear;
  
tools.coding = recipe.basis.coding = quick ? ResidualCoding::tables : ResidualCoding::binary;
  tools.width = predictor == Predictor::parallelogram ? 3 : KNOB("WIDTH", effort.width);
  tools.ring_prior = KNOB("RING", 12);
  tools.outer_prior = KNOB("OUTER", 16);
  tools.drift = KNOB("DRIFT", 26);
  tools.nugget = KNOB("NUGGET", 8);
  tools.bend = KNOB("BEND", 14);
  tools.least_lesson = KNOB("LESSON", !quick ? 63 : is_chained(settings.method) ? 8 : 3);
  tools.first_taper = KNOB("TAPER0", 13);
  tools.last_taper = KNOB("TAPER1", 18);
  if (predictor != Predictor::parallelogram) recipe.retarget = KNOB("RETARGET", quick ? 0 : 1.2);
  if (settings.sted) {
    recipe.retarget = 0;
    recipe.coefficient_bits = KNOB("CBITS", 0.1);
 if (quick) tools.least_lesson = KNOB("LESSON", 8);
    recipe.aim.feedback = KNOB("FEED", 0.95);
 recipe.aim.bit_price = KNOB("PRICE", 0.14);
 recipe.rank_price = KNOB("RANKP", 0.2);
    tools.first_taper = KNOB("TAPER0", 6);
    tools.last_taper = KNOB("TAPER1", 6);
  }
  return recipe;
}

Search search_for(const EncodeSettings& settings) {
  Search search = efforts.at(settings.effort - 1).search;
  
  // Blocks have to keep up with a live source.
 search.studies = !is_chained(settings.method) || settings.effort > default_effort;
 
  search.tuning_rounds = KNOB("ROUNDS", search.tuning_rounds);
  search.trellis = KNOB("TRELLIS", search.trellis);
  return search;
}

}  // namespace dynmesh
