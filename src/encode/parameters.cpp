#include "encode/parameters.hpp"

#include "models/models.hpp"

namespace dynmesh {
namespace {

constexpr int default_effort = 5;

/// What each effort spends its time on. Up to 5 the decoder stays quick; from 6 on, size comes first.
struct Effort {
  Predictor predictor;
  std::uint8_t width;
  NetworkSize network;
  double coefficient_bits;
  SearchEffort search;
};

constexpr std::array<Effort, 9> efforts{{
    {Predictor::rbf,
     7,
     NetworkSize::linear,
     1.5,
     {.tolerance = 0.018, .most_sampled_points = 1500, .estimates_ranks = false, .settles_borders = false}},
    {Predictor::rbf, 9, NetworkSize::linear, 0.8, {.tolerance = 0.018, .most_sampled_points = 2500}},
    {Predictor::blend, 9, NetworkSize::small, 0.8, {.tolerance = 0.018}},
    {Predictor::blend, 9, NetworkSize::small, 0.5, {.tolerance = 0.01, .retargets = true}},
    {Predictor::blend,
     9,
     NetworkSize::small,
     0.5,
     {.tolerance = 0.01, .retargets = true, .trellis = true, .breadth = Breadth::likely}},
    {Predictor::blend,
     16,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.01, .retargets = true, .trellis = true, .breadth = Breadth::likely}},
    {Predictor::blend,
     16,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.006,
      .most_sampled_points = SIZE_MAX,
      .retargets = true,
      .trellis = true,
      .breadth = Breadth::all}},
    {Predictor::blend,
     16,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.006,
      .most_sampled_points = SIZE_MAX,
      .retargets = true,
      .trellis = true,
      .breadth = Breadth::all,
      .tuning = Tuning::rates}},
    {Predictor::blend,
     20,
     NetworkSize::large,
     0.1,
     {.tolerance = 0.004,
      .most_sampled_points = SIZE_MAX,
      .retargets = true,
      .trellis = true,
      .breadth = Breadth::all,
      .tuning = Tuning::predictors_too}},
}};

/// Each row follows its ring's error, and the levels get nearly the same step, so the error is smooth.
void shape_for_sted(CodingParameters& parameters) {
  constexpr std::uint8_t least_width =
      12;  // Further neighbours help once their errors resemble the row's own.
  constexpr std::uint8_t slight_taper = 6;
  parameters.quantisation = {.bit_price = 0.14F, .feedback = 0.95F};
  parameters.rank_price = 0.2;
  parameters.coefficient_bits = 0.1;
  parameters.retarget = 0;
  if (parameters.predictor != Predictor::parallelogram)
    parameters.loop.width = std::max(parameters.loop.width, least_width);
  parameters.loop.first_taper = parameters.loop.last_taper = slight_taper;
}

}  // namespace

double CodingParameters::use_trellis() {
  // The trellis reaches the plain quantiser's error with a step this much larger. Prices are in squared
  // steps, and so fall with it, and the noise that the RBF allows for is smaller in such steps too.
  constexpr double step_growth = 1.45;
  constexpr float least_bit_price = 0.07F;
  loop.coding = with_trellis(loop.coding);
  basis.coding = with_trellis(basis.coding);
  quantisation.bit_price = std::max(quantisation.bit_price * 0.67F, least_bit_price);
  rank_price /= step_growth * step_growth;
  loop.nugget += 3;
  return step_growth;
}

CodingParameters starting_parameters(const EncodeSettings& settings) {
  constexpr double block_coefficient_bits = 0.4;  // A block has few features, so dropping one costs more.
  constexpr double retarget_share = 1.2;          // The linear model of the predictors falls a little short.
  const Effort& effort = efforts.at(settings.effort - 1);
  const bool quick = settings.effort <= default_effort;
  const bool in_blocks = works_in_blocks(settings.method);
  CodingParameters parameters;
  const Predictor predictor = parameters.predictor = settings.predictor.value_or(effort.predictor);
  parameters.traversal = settings.traversal.value_or(Traversal::s2);
  parameters.gate_cost = settings.gate_cost.value_or(GateCost::entropy);
  parameters.coefficient_bits =
      std::min(effort.coefficient_bits, in_blocks ? block_coefficient_bits : HUGE_VAL);
  if (effort.search.retargets && predictor != Predictor::parallelogram) parameters.retarget = retarget_share;

  LoopSettings& loop = parameters.loop;
  loop.rbf = predictor == Predictor::rbf || predictor == Predictor::blend;
  loop.filter = predictor == Predictor::lsp || predictor == Predictor::blend;
  // A paper's predictor that is asked for by name is not refined.
  const bool refined = predictor == effort.predictor || predictor == Predictor::blend;
  loop.network = refined ? effort.network : NetworkSize::linear;
  loop.coding = parameters.basis.coding = quick ? ResidualCoding::tables : ResidualCoding::binary;
  loop.width = predictor == Predictor::parallelogram ? 3 : effort.width;
  // Skipping the filter's updates where residuals are small halves its time, for a fraction of a percent.
  if (quick) loop.update_threshold = in_blocks || settings.sted ? 8 : 3;
  if (settings.sted) shape_for_sted(parameters);
  return parameters;
}

SearchEffort search_effort(const EncodeSettings& settings) {
  SearchEffort search = efforts.at(settings.effort - 1).search;
  // Blocks have to keep up with a live source.
  if (works_in_blocks(settings.method) && settings.effort <= default_effort)
    search.estimates_ranks = search.trellis = false;
  // These targets take many trials, each of which would need the trellis.
  if ((settings.max_error || settings.sted) && settings.effort <= default_effort) search.trellis = false;
  return search;
}

}  // namespace dynmesh
