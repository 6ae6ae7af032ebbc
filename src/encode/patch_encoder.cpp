#include "encode/patch_encoder.hpp"

#include "analysis/series_fit.hpp"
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
  DYNMESH_ASSERT(coded.bits.size() == shape.rank && coded.basis.rows() == 3 * shape.frames);
  coded.rank = shape.rank;
  coded.step = shape.step;
  return std::make_shared<const CodedBasis>(std::move(coded));
}

/// For the predictors whose order or weights go into the file.
std::optional<Schedule> send_schedule(const PatchTask& task, const Matrix<float>& features, std::size_t known,
                                      Bytes& order) {
  const CodingParameters& parameters = task.parameters;
  const bool gates = parameters.predictor == Predictor::parallelogram;
  if (is_point_cloud(task.surface.graph()) || (!gates && parameters.predictor != Predictor::weighted))
    return std::nullopt;
  RangeEncoder coder;
  Schedule schedule;
  if (gates) {
    schedule = code_traversal(
        coder, task.surface,
        select_gates(task.surface, features, known, parameters.traversal, parameters.gate_cost));
  } else {
    schedule = task.surface.hierarchy(parameters.loop.width).schedule;
    code_weights(coder, schedule, fit_weights(schedule, features));
  }
  order = coder.finish();
  return schedule;
}

/// Per component, the squared error that coding it removed.
std::vector<double> removed_errors(const PatchTask& task, const Matrix<float>& wanted,
                                   const Matrix<float>& got) {
  if (task.precision.roughness) return task.precision.roughness->removed(wanted, got);
  std::vector<double> removed(wanted.columns());
  for (std::size_t row = 0; row < wanted.rows(); ++row) {
    for (std::size_t k = 0; k < removed.size(); ++k)
      removed[k] += got[row][k] * (2 * double{wanted[row][k]} - got[row][k]);
  }
  return removed;
}

/// The leading components whose error removed is furthest above the price of their bits.
RankEstimate best_rank(const PatchTask& task, const EncodedPatch& patch, const Matrix<float>& wanted,
                       std::span<const double> feature_bits) {
  const CodingParameters& parameters = task.parameters;
  const std::size_t known = patch.decoded.known;
  const std::vector<double> removed = removed_errors(task, wanted, patch.decoded.features);
  const double time_bits = parameters.coefficient_bits * static_cast<double>(wanted.rows());
  RankEstimate best;
  RankEstimate lower;
  best.rank = lower.rank = patch.basis->rank;
  // The sum runs from the last component, because the first ones' energies would swamp it.
  double loss = 0;
  double least_loss = 0;
  while (lower.rank-- > 0) {
    const double cost = feature_bits[known + lower.rank] + patch.basis->bits[lower.rank];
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

}  // namespace

EncodedPatch encode_patch(const PatchTask& task) {
  const CodingParameters& parameters = task.parameters;
  const Surface& surface = task.surface;
  const Trajectories& trajectories = task.fit.trajectories();
  const Matrix<float> known = task.reference.known(trajectories.vertices(), task.fit.known(), task.step);
  const ModelShape shape{trajectories.frames(), trajectories.vertices(),
                         task.fit.possible_rank(task.estimate.rank), task.step, known};
  EncodedPatch result;
  result.basis = basis_for(task, shape);
  result.reference = task.reference;
  result.reference.basis_statistics = result.basis->statistics;

  // Features are projections onto the basis as the decoder will have it, so its error hardly matters.
  RangeEncoder model_coder = result.basis->coder;
  SeriesCoder series = result.basis->series;
  Expansion expansion{encode_offsets(model_coder, series, shape, task.fit.offsets()), result.basis->basis};
  result.model = model_coder.finish();
  const Matrix<float> wanted = task.fit.features(*result.basis, expansion, shape);
  result.decoded = {std::move(expansion), shifted(wanted, task, known.columns()), known.columns()};

  const std::optional<Schedule> sent = send_schedule(task, wanted, known.columns(), result.order);
  const Loop loop{sent ? *sent : surface.hierarchy(parameters.loop.width).schedule, parameters.loop,
                  known.columns(), task.precision.classes};
  RangeEncoder coder;
  Trace trace;
  trace.detailed = task.estimates_rank && parameters.retarget > 0 && !is_point_cloud(surface.graph());
  std::vector<double> bits(wanted.columns());
  const auto run = [&](const Loop& part, Matrix<float>& values) {
    Statistics& statistics = result.reference.feature_statistics(parameters.loop);
    values = encode_rows(coder, part, statistics, values, parameters.quantisation, trace);
    for (std::size_t k = 0; k < trace.bits.size(); ++k) bits[k] += trace.bits[k];
  };
  if (is_point_cloud(surface.graph())) {
    code_point_cloud(surface, loop, result.decoded.features, run);
  } else {
    run(loop, result.decoded.features);
  }
  result.features = coder.finish();
  if (!task.estimates_rank) return result;

  result.estimate.rank = task.estimate.rank;
  if (!task.fit.fixed_rank()) result.estimate = best_rank(task, result, wanted, bits);
  result.estimate.domain = result.basis->options.domain;
  result.estimate.step = task.step;
  if (trace.detailed) {
    // The shifts go a little past the rank, since tuning may yet raise it.
    const std::size_t columns = std::min(wanted.columns(), known.columns() + result.estimate.rank * 9 / 8);
    result.estimate.shifts = target_shifts(loop, columns_of(wanted, 0, columns), result.decoded.features,
                                           trace, trajectories.threads());
  }
  return result;
}

}  // namespace dynmesh
