#include "encode/recipe.hpp"

#include "models/models.hpp"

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
    {Predictor::rbf, 7, NetworkSize::linear, 1.5, {.tolerance = 0.018}},
    {Predictor::rbf, 9, NetworkSize::linear, 0.8, {.tolerance = 0.018}},
    {Predictor::blend, 8, NetworkSize::small, 0.8, {.tolerance = 0.018}},
    {Predictor::blend, 9, NetworkSize::small, 0.8, {.tolerance = 0.018}},
    {Predictor::blend,
     9,
     NetworkSize::small,
     0.8,
     {.tolerance = 0.017, .rivals = Rivals::likely, .rival_margin = 0.06}},
    {Predictor::blend, 16, NetworkSize::large, 0.1, {.tolerance = 0.01, .rivals = Rivals::likely}},
    {Predictor::blend,
     16,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.01, .trellis = true, .rivals = Rivals::likely}},
    {Predictor::blend,
     16,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.01, .tuning_rounds = 1, .trellis = true, .rivals = Rivals::all}},
    {Predictor::blend,
     20,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.01, .tuning_rounds = 1, .every_setting = true, .trellis = true, .rivals = Rivals::all}},
}};

/// Each row follows its ring's error, and the levels get nearly the same step, so the error is smooth.
void shape_for_sted(Recipe& recipe) {
  recipe.aim = {.bit_price = 0.14F, .feedback = 0.95F};
  recipe.rank_price = 0.2;
  recipe.coefficient_bits = 0.1;
  recipe.retarget = 0;
  // Further neighbours are of more use once their errors resemble the row's own.
  if (recipe.predictor != Predictor::parallelogram)
    recipe.tools.width = std::max<std::uint8_t>(recipe.tools.width, 12);
  recipe.tools.first_taper = recipe.tools.last_taper = 6;
}

}  // namespace

double Recipe::use_trellis() {
  constexpr double step_growth = 1.45;
  tools.coding = basis.coding = ResidualCoding::trellis;
  aim.bit_price = std::max(aim.bit_price * 0.67F, 0.07F);
  rank_price /= step_growth * step_growth;
  tools.nugget += 3;
  return step_growth;
}

Recipe starting_recipe(const EncodeSettings& settings) {
  const Effort& effort = efforts.at(settings.effort - 1);
  const bool quick = settings.effort <= default_effort;
  const bool chained = is_chained(settings.method);
  Recipe recipe;
  const Predictor predictor = recipe.predictor = settings.predictor.value_or(effort.predictor);
  recipe.traversal = settings.traversal.value_or(Traversal::s2);
  recipe.gate_cost = settings.gate_cost.value_or(GateCost::entropy);
  // A block has few features, so dropping one costs more.
  recipe.coefficient_bits = chained ? std::min(effort.coefficient_bits, 0.4) : effort.coefficient_bits;
  if (!quick && predictor != Predictor::parallelogram) recipe.retarget = 1.2;

  LoopTools& tools = recipe.tools;
  tools.rbf = predictor == Predictor::rbf || predictor == Predictor::blend;
  tools.filter = predictor == Predictor::lsp || predictor == Predictor::blend;
  // A paper's predictor that is asked for by name is not refined.
  const bool refined = predictor == effort.predictor || predictor == Predictor::blend;
  tools.network = refined ? effort.network : NetworkSize::linear;
  tools.coding = recipe.basis.coding = quick ? ResidualCoding::tables : ResidualCoding::binary;
  tools.width = predictor == Predictor::parallelogram ? 3 : effort.width;
  if (quick) tools.least_lesson = chained || settings.sted ? 8 : 3;
  if (settings.sted) shape_for_sted(recipe);
  return recipe;
}

Search search_for(const EncodeSettings& settings) {
  Search search = efforts.at(settings.effort - 1).search;
  // Blocks have to keep up with a live source.
  search.studies = !is_chained(settings.method) || settings.effort > default_effort;
  return search;
}

}  // namespace dynmesh
