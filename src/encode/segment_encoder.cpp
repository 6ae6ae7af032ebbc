#include "encode/segment_encoder.hpp"

#include "encode/lossless_segment.hpp"
#include "encode/prepare.hpp"
#include "encode/search.hpp"

namespace dynmesh {
namespace {

/// From this many bits per vertex and frame on, lossless coding may be the smaller, and is tried too.
constexpr double lossless_rival_bpfv = 6;

History after_lossless(const Segment& segment) {
  History next = segment.history;
  next.can_predict = false;
  next.points = segment.points;
  next.statics = segment.statics;
  return next;
}

History after_lossy(const Segment& segment, const RateControl& search, const Trial& trial) {
  const FittedModel& model = search.model();
  History next = after_lossless(segment);
  next.can_predict = works_in_blocks(segment.settings.method);
  next.references = trial.references;
  next.subspaces.clear();
  for (std::size_t index = 0; next.can_predict && index < trial.patches.size(); ++index) {
    trial.patches[index].hand_on(model.method, trial.step, next.references[index]);
    next.subspaces.push_back(model.fits[index]->subspace());
  }
  next.pins = trial.pins;
  if (!trial.pins.list.empty()) next.pin_grid = trial.pins.grid;
  next.least_decimals = trial.decimals.value_or(most_decimals + 1);
  next.layout = model.partition().layout;
  next.layout_patches = model.partition().wanted_patches;
  if (segment.frames.size() > 1) next.chosen_patches = next.layout_patches;
  next.step_correction = search.step_correction(trial.step);
  return next;
}

SegmentResult code_losslessly(const Segment& segment) {
  return {{describe(segment, Method::lossless, {}),
           encode_lossless(segment.mesh, segment.all_frames, segment.records, segment.settings)},
          after_lossless(segment)};
}

/// Returns the result with its errors.
std::pair<SegmentResult, Errors> code_to_target(const Segment& segment, const Target& target) {
  if (target.limit == 0) return {code_losslessly(segment), {}};
  const RateControl search = search_segment(segment, target);
  const std::optional<Trial>& trial = search.best();
  if (!trial) {
    SegmentResult exact = code_losslessly(segment);
    exact.missed_target = true;
    return {std::move(exact), {}};
  }
  // Whoever names a method or a predictor gets it wherever it can meet the target.
  const bool free_choice = segment.settings.method == Method::automatic && !segment.settings.predictor;
  if (free_choice && 8 * trial->encoded.bytes() > lossless_rival_bpfv * segment.samples()) {
    SegmentResult exact = code_losslessly(segment);
    if (exact.encoded.bytes() <=
        std::max(trial->encoded.bytes(), target.traits().limits_size ? target.limit : 0))
      return {std::move(exact), {}};
  }
  return {{trial->encoded, after_lossy(segment, search, *trial)}, trial->errors};
}

}  // namespace

SegmentResult encode_segment(const Mesh& mesh, NumberType position_type, const EncodeSettings& settings,
                             const History& history, const SegmentRequest& request) {
  const Segment segment = prepare_segment(mesh, position_type, settings, history, request);
  const Target own = choose_target(segment, request.bytes);
  const bool shares_error = works_in_blocks(settings.method) && own.metric == Metric::squared_error &&
                            own.limit > 0 && (settings.kg || !settings.rank);
  const Target target = shares_error ? history.reserve.added_to(own, request.followed) : own;
  auto [result, errors] = code_to_target(segment, target);
  if (shares_error) result.history.reserve = history.reserve.after(own, target, errors);
  return std::move(result);
}

}  // namespace dynmesh
