#include "encode/search/patch_encoder.hpp"

#include "analysis/series_fit.hpp"
#include "mesh/connected_parts.hpp"
#include "metrics/nearness.hpp"
#include "quantise/gate_selection.hpp"
#include "quantise/retarget.hpp"
#include "quantise/weight_fitting.hpp"
#include "spatial/gates.hpp"
#include "spatial/sent_weights.hpp"

namespace dynmesh {
namespace {

std::shared_ptr<const CodedBasis> basis_for(const PatchTask& task, const ModelShape& shape) {
  BasisOptions options = task.parameters.basis;
  options.domain = task.estimate.domain;
  const std::shared_ptr<const CodedBasis>& earlier = task.earlier_basis;
  if (earlier && earlier->rank == shape.rank && options.reaches(earlier->step, shape.step) &&
      task.fit.can_reuse(*earlier, options)) {
    return earlier;
  }
  CodedBasis coded = task.fit.code_basis(shape, options, task.reference.basis_statistics);
  DYNMESH_ASSERT(coded.bits.size() == shape.rank && coded.basis.rows() == shape.rows());
  coded.rank = shape.rank;
  coded.step = shape.step;
  return std::make_shared<const CodedBasis>(std::move(coded));
}

/// For the predictors whose order or weights go into the file.
std::optional<Schedule> send_schedule(const PatchTask& task, const Matrix<float>& features, std::size_t known,
                                      Bytes& order) {
  const CodingParameters& parameters = task.parameters;
  const bool gates = parameters.predictor == Predictor::parallelogram;
  if (is_point_cloud(task.patch.surface.graph()) || (!gates && parameters.predictor != Predictor::weighted))
    return std::nullopt;
  RangeEncoder coder;
  Schedule schedule;
  if (gates) {
    schedule = code_traversal(
        coder, task.patch.surface,
        select_gates(task.patch.surface, features, known, parameters.traversal, parameters.gate_cost));
  } else {
    schedule = task.patch.surface.hierarchy(parameters.loop.width)->schedule;
    code_weights(coder, schedule, fit_weights(schedule, features));
  }
  order = coder.finish();
  return schedule;
}

/// The leading components whose error removed is furthest above the price of their bits.
RankEstimate best_rank(const PatchTask& task, const DecodedPatch& decoded, const CodedBasis& basis,
                       const Matrix<float>& wanted, std::span<const double> feature_bits) {
  const CodingParameters& parameters = task.parameters;
  const std::size_t known = decoded.known;
  const std::vector<double> removed = task.patch.norm.removed(wanted, decoded.features);
  const double time_bits = parameters.coefficient_bits * static_cast<double>(wanted.rows());
  RankEstimate best;
  RankEstimate lower;
  best.rank = lower.rank = basis.rank;
  // The sum runs from the last component, because the first ones' energies would swamp it.
  double loss = 0;
  double least_loss = 0;
  while (lower.rank-- > 0) {
    const double cost = feature_bits[known + lower.rank] + basis.bits[lower.rank];
    lower.dropped_bits += cost;
    lower.dropped_error += removed[known + lower.rank];
    loss += removed[known + lower.rank] - parameters.rank_price * (cost + time_bits);
    if (loss > least_loss) continue;
    least_loss = loss;
    best = lower;
  }
  return best;
}

Matrix<float> shifted(Matrix<float> features, const PatchTask& task, std::size_t known) {
  const Matrix<float>& shifts = task.estimate.shifts;
  const auto scale = static_cast<float>(task.parameters.retarget * task.estimate.step / task.step);
  for (std::size_t row = 0; row < shifts.rows(); ++row) {
    for (std::size_t k = known; k < std::min(features.columns(), shifts.columns()); ++k)
      features[row][k] += scale * shifts[row][k];
  }
  return features;
}

struct CodedFeatures {
  Matrix<float> decoded;
  Bytes bytes;
  Statistics statistics;
  std::vector<double> bits;  ///< Per column.
  Trace trace;
};

CodedFeatures encode_features(const PatchTask& task, const Loop& loop, Matrix<float> targets,
                              bool by_nearness) {
  const CodingParameters& parameters = task.parameters;
  const std::size_t columns = targets.columns();
  const std::optional<Statistics>& learnt = task.reference.loop_statistics;
  CodedFeatures result{std::move(targets),
                       {},
                       learnt ? *learnt : feature_statistics(parameters.loop),
                       std::vector<double>(columns),
                       {}};
  result.trace.detailed = task.estimates_rank && parameters.retarget > 0 && !by_nearness;
  RangeEncoder coder;
  const auto run = [&](const Loop& part, Matrix<float>& values) {
    values = encode_rows(coder, part, result.statistics, values, parameters.quantisation, result.trace);
    for (std::size_t k = 0; k < result.trace.bits.size(); ++k) result.bits[k] += result.trace.bits[k];
  };
  if (by_nearness) {
    code_by_nearness(task.patch.surface, loop, result.decoded, run);
  } else {
    run(loop, result.decoded);
  }
  result.bytes = coder.finish();
  return result;
}

/// Whether a patch has so many separate pieces that nearness may predict better than its edges do.
bool may_gain_by_nearness(const Graph& graph) {
  constexpr std::size_t most_points_per_piece = 100;
  constexpr std::size_t least_pieces = 8;
  const std::vector<std::uint32_t> pieces = connected_parts(graph, {});
  const std::size_t count = *std::max_element(pieces.begin(), pieces.end()) + 1;
  return count >= least_pieces && graph.vertex_count() < most_points_per_piece * count;
}

}  // namespace

std::size_t generous_rank(const ModelFit& fit, const CodingParameters& parameters, double step) {
  // No component costs less than these. Lower floors would only make the estimate slower.
  constexpr double least_bits_per_point = 0.025;
  constexpr double least_bits_per_frame = 0.8;
  const auto points = static_cast<double>(fit.trajectories().vertices());
  const auto frames = static_cast<double>(fit.trajectories().frames());
  const double least =
      step * step * parameters.rank_price *
      ((least_bits_per_point + parameters.coefficient_bits) * points + least_bits_per_frame * frames);
  const auto& energies = fit.energies();
  return fit.fixed_rank().value_or(
      std::count_if(energies.begin(), energies.end(), [&](double energy) { return energy > least; }));
}

PatchTrial encode_patch(const PatchTask& task) {
  const CodingParameters& parameters = task.parameters;
  const OpenPatch& patch = task.patch;
  const Trajectories& trajectories = patch.trajectories;
  const Matrix<float> known = task.reference.known(trajectories.vertices(), task.fit.known(), task.step);
  const ModelShape shape{trajectories.frames(),
                         trajectories.vertices(),
                         task.fit.possible_rank(task.estimate.rank),
                         task.step,
                         known,
                         patch.offset_fineness,
                         current_version,
                         trajectories.width()};
  PatchTrial result{{}, basis_for(task, shape), {}};
  const CodedBasis& basis = *result.basis;
  CodedPatch& coded = result.coded;

  // Features are projections onto the basis as the decoder will have it, so its error hardly matters.
  RangeEncoder model_coder = basis.coder;
  SeriesCoder series = basis.series;
  Expansion expansion{encode_offsets(model_coder, series, shape, task.fit.offsets()), basis.basis};
  coded.model = model_coder.finish();
  const Matrix<float> wanted = task.fit.features(basis, expansion, shape);

  const std::optional<Schedule> sent = send_schedule(task, wanted, known.columns(), coded.order);
  const auto hierarchy = sent ? nullptr : patch.surface.hierarchy(parameters.loop.width);
  const Loop loop{sent ? *sent : hierarchy->schedule, parameters.loop, known.columns(), patch.classes};
  const Graph& graph = patch.surface.graph();
  // With no trial to go by, strands and tiny pieces are taken to gain by nearness.
  const bool undecided =
      !sent && !is_point_cloud(graph) && !task.estimate.by_nearness && may_gain_by_nearness(graph);
  bool by_nearness =
      is_point_cloud(graph) || task.estimate.by_nearness.value_or(undecided && is_fragmented(graph));
  CodedFeatures features = encode_features(task, loop, shifted(wanted, task, known.columns()), by_nearness);
  if (undecided && task.estimates_rank) {
    CodedFeatures other = encode_features(task, loop, wanted, !by_nearness);
    if (other.bytes.size() < features.bytes.size()) {
      features = std::move(other);
      by_nearness = !by_nearness;
    }
  }

  coded.predictor = parameters.predictor;
  coded.sections.known = static_cast<std::uint32_t>(known.columns());
  coded.sections.rank = static_cast<std::uint32_t>(shape.rank);
  coded.sections.step = static_cast<float>(task.step);
  coded.sections.loop = parameters.loop;
  coded.sections.by_nearness = by_nearness;
  coded.sections.offset_fineness = patch.offset_fineness;
  coded.precision = patch.coded_classes;
  coded.features = std::move(features.bytes);
  coded.reference = {{}, 1, basis.statistics, std::move(features.statistics)};
  const DecodedPatch& decoded =
      coded.decoded.emplace(DecodedPatch{std::move(expansion), std::move(features.decoded), known.columns()});
  if (!task.estimates_rank) return result;

  result.estimate.rank = task.estimate.rank;
  if (!task.fit.fixed_rank()) result.estimate = best_rank(task, decoded, basis, wanted, features.bits);
  result.estimate.domain = basis.options.domain;
  result.estimate.by_nearness = by_nearness;
  result.estimate.step = task.step;
  if (features.trace.detailed) {
    // The shifts go a little past the rank, since tuning may yet raise it.
    const std::size_t columns = std::min(wanted.columns(), known.columns() + result.estimate.rank * 9 / 8);
    result.estimate.shifts = target_shifts(loop, columns_of(wanted, 0, columns), decoded.features,
                                           features.trace, trajectories.threads());
  }
  return result;
}

}  // namespace dynmesh
