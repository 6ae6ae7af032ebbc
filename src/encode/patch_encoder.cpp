#include "encode/patch_encoder.hpp"

#include "quantise/gate_selection.hpp"
#include "quantise/retarget.hpp"
#include "quantise/weight_fitting.hpp"
#include "spatial/gates.hpp"
#include "spatial/sent_weights.hpp"

namespace dynmesh {
namespace {

/// For the predictors whose order or weights go into the file.
std::optional<Schedule> send_schedule(const PatchTask& task, const Matrix<float>& features, std::size_t known,
                                      Bytes& order) {
  const Recipe& recipe = task.recipe;
  const bool gates = recipe.predictor == Predictor::parallelogram;
  if (is_point_cloud(task.surface.graph()) || (!gates && recipe.predictor != Predictor::weighted))
    return std::nullopt;
  RangeEncoder coder;
  Schedule schedule;
  if (gates) {
    schedule = code_traversal(
        coder, task.surface, select_gates(task.surface, features, known, recipe.traversal, recipe.gate_cost));
  } else {
    schedule = task.surface.hierarchy(recipe.tools.width).schedule;
    code_weights(coder, schedule, fit_weights(schedule, features));
  }
  order = coder.finish();
  return schedule;
}

/// Per component, the squared error that coding it removed.
std::vector<double> removed_errors(const PatchTask& task, const Matrix<float>& wanted,
                                   const Matrix<float>& got) {
  if (task.precision) return task.precision->roughness.removed(wanted, got);
  std::vector<double> removed(wanted.columns());
  for (std::size_t row = 0; row < wanted.rows(); ++row) {
    for (std::size_t k = 0; k < removed.size(); ++k)
      removed[k] += got[row][k] * (2 * double{wanted[row][k]} - got[row][k]);
  }
  return removed;
}

/// The leading components whose error removed is furthest above the price of their bits.
Lesson best_rank(const PatchTask& task, const Plan& plan, const DecodedPatch& decoded,
                 std::span<const double> bits) {
  const Recipe& recipe = task.recipe;
  const std::vector<double> removed = removed_errors(task, plan.features, decoded.features);
  // From the end, because the first components' energies would swamp the sum.
  const double time_bits = recipe.coefficient_bits * static_cast<double>(plan.features.rows());
  Lesson best;
  Lesson lower;
  best.rank = lower.rank = plan.side_bits.size();
  double loss = 0;
  double least_loss = 0;
  while (lower.rank-- > 0) {
    const double cost = bits[decoded.known + lower.rank] + plan.side_bits[lower.rank];
    lower.shed_bits += cost;
    lower.shed_error += removed[decoded.known + lower.rank];
    loss += removed[decoded.known + lower.rank] - recipe.rank_price * (cost + time_bits);
    if (loss > least_loss) continue;
    least_loss = loss;
    best = lower;
  }
  return best;
}

Matrix<float> shifted(Matrix<float> features, const PatchTask& task, std::size_t known) {
  const Matrix<float>& shifts = task.lesson.shifts;
  const auto scale = static_cast<float>(task.recipe.retarget * task.lesson.step / task.step);
  for (std::size_t row = 0; row < shifts.rows(); ++row) {
    for (std::size_t k = known; k < std::min(features.columns(), shifts.columns()); ++k)
      features[row][k] += scale * shifts[row][k];
  }
  return features;
}

}  // namespace

EncodedPatch encode_patch(const PatchTask& task, PatchMemory& memory) {
  const Recipe& recipe = task.recipe;
  const Surface& surface = task.surface;
  const Matrix<float> known = memory.known(surface.graph().vertex_count(), task.analysis.known(), task.step);
  BasisOptions basis = recipe.basis;
  basis.domain = task.lesson.domain;
  Plan plan = task.analysis.plan({task.step, task.lesson.rank, known, basis}, memory.basis);

  EncodedPatch result;
  result.model = std::move(plan.side);
  result.decoded = {std::move(plan.expansion), shifted(plan.features, task, known.columns()),
                    known.columns()};
  const std::optional<Schedule> sent = send_schedule(task, plan.features, known.columns(), result.order);
  const Loop loop{sent ? *sent : surface.hierarchy(recipe.tools.width).schedule, recipe.tools,
                  known.columns(),
                  task.precision ? task.precision->classes : std::span<const std::uint8_t>()};
  RangeEncoder coder;
  Trace trace;
  trace.detailed = task.study && recipe.retarget > 0 && !is_point_cloud(surface.graph());
  std::vector<double> bits(plan.features.columns());
  const auto run = [&](const Loop& part, Matrix<float>& values) {
    values = encode_rows(coder, part, memory.feature_statistics(recipe.tools), values, recipe.aim, trace);
    for (std::size_t k = 0; k < trace.bits.size(); ++k) bits[k] += trace.bits[k];
  };
  if (is_point_cloud(surface.graph())) {
    code_point_cloud(surface, loop, result.decoded.features, run);
  } else {
    run(loop, result.decoded.features);
  }
  result.features = coder.finish();
  if (!task.study) return result;

  result.lesson.rank = task.lesson.rank;
  if (!task.analysis.fixed_rank()) result.lesson = best_rank(task, plan, result.decoded, bits);
  result.lesson.domain = plan.domain;
  result.lesson.step = task.step;
  if (trace.detailed) {
    // A little past the rank, since tuning may yet raise it.
    const std::size_t columns =
        std::min(plan.features.columns(), known.columns() + result.lesson.rank * 9 / 8);
    result.lesson.shifts = target_shifts(loop, columns_of(plan.features, 0, columns), result.decoded.features,
                                         trace, task.threads);
  }
  return result;
}

}  // namespace dynmesh
