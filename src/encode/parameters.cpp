#include "encode/parameters.hpp"

#include "base/tune.hpp"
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
  SearchEffort search;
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
     {.tolerance = 0.017, .breadth = Breadth::likely, .slower_model_margin = 0.06}},
    {Predictor::blend, 16, NetworkSize::large, 0.1, {.tolerance = 0.01, .breadth = Breadth::likely}},
    {Predictor::blend,
     16,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.01, .trellis = true, .breadth = Breadth::likely}},
    {Predictor::blend,
     16,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.01, .tuning = Tuning::rates, .trellis = true, .breadth = Breadth::all}},
    {Predictor::blend,
     20,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.01, .tuning = Tuning::predictors_too, .trellis = true, .breadth = Breadth::all}},
}};

/// Each row follows its ring's error, and the levels get nearly the same step, so the error is smooth.
void shape_for_sted(CodingParameters& parameters) {
  parameters.quantisation = {.bit_price = 0.14F, .feedback = 0.95F};
  parameters.rank_price = 0.2;
  parameters.coefficient_bits = 0.1;
  parameters.retarget = 0;
  // Further neighbours are of more use once their errors resemble the row's own.
  if (parameters.predictor != Predictor::parallelogram)
    parameters.loop.width = std::max<std::uint8_t>(parameters.loop.width, 12);
  parameters.loop.first_taper = parameters.loop.last_taper = 6;
}

}  // namespace

double CodingParameters::use_trellis() {
  constexpr double step_growth = 1.45;
  loop.coding = basis.coding = with_trellis(loop.coding);
  quantisation.bit_price = std::max(quantisation.bit_price * 0.67F, 0.07F);
  rank_price /= step_growth * step_growth;
  loop.nugget += 3;
  return step_growth;
}

CodingParameters starting_parameters(const EncodeSettings& settings) {
  const Effort& effort = efforts.at(settings.effort - 1);
  const bool quick = settings.effort <= default_effort;
  const bool in_blocks = works_in_blocks(settings.method);
  CodingParameters parameters;
  const Predictor predictor = parameters.predictor = settings.predictor.value_or(effort.predictor);
  parameters.traversal = settings.traversal.value_or(Traversal::s2);
  parameters.gate_cost = settings.gate_cost.value_or(GateCost::entropy);
  // A block has few features, so dropping one costs more.
  parameters.coefficient_bits = in_blocks ? std::min(effort.coefficient_bits, 0.4) : effort.coefficient_bits;
  if (!quick && predictor != Predictor::parallelogram) parameters.retarget = 1.2;

  LoopSettings& loop = parameters.loop;
  loop.rbf = predictor == Predictor::rbf || predictor == Predictor::blend;
  loop.filter = predictor == Predictor::lsp || predictor == Predictor::blend;
  // A paper's predictor that is asked for by name is not refined.
  const bool refined = predictor == effort.predictor || predictor == Predictor::blend;
  loop.network = refined ? effort.network : NetworkSize::linear;
  loop.coding = parameters.basis.coding = quick ? ResidualCoding::tables : ResidualCoding::binary;
  loop.width = predictor == Predictor::parallelogram ? 3 : effort.width;
  if (quick) loop.update_threshold = in_blocks || settings.sted ? 8 : 3;
  parameters.retarget = knob("RT", parameters.retarget);
  parameters.coefficient_bits = knob("CB", parameters.coefficient_bits);
  if (settings.sted) shape_for_sted(parameters);
  return parameters;
}

SearchEffort search_effort(const EncodeSettings& settings) {
  SearchEffort search = efforts.at(settings.effort - 1).search;
  // Blocks have to keep up with a live source.
  search.estimates_ranks = !works_in_blocks(settings.method) || settings.effort > default_effort;
  search.trellis = knob("TR", search.trellis) > 0;
  search.most_sampled_points = knob("MS", 4000);
  return search;
}

}  // namespace dynmesh
