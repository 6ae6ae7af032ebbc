#include "encode/search.hpp"

#include "encode/model_selection.hpp"
#include "encode/tuning.hpp"
#include "models/fit/fitters.hpp"

namespace dynmesh {
namespace {

RateControl brought_to_target(RateControl control, const SearchEffort& effort) {
  constexpr double rough_tolerance = 0.1;  // Near enough to start trading corrections from.
  const Target target = control.target();
  if (effort.tuning != Tuning::none) tune(control, effort.tuning);
  if (effort.trellis) control.use_trellis();
  control.land(target.traits().is_strict ? std::max(effort.tolerance, target.leeway) : rough_tolerance);
  if (target.max_error) control.balance_corrections();
  return control;
}

bool is_better(const RateControl& challenger, const Trial& other) {
  const std::optional<Trial>& trial = challenger.best();
  const Target& target = challenger.target();
  if (!trial) return false;
  if (!target.traits().limits_size) return trial->encoded.bytes() < other.encoded.bytes();
  return target.usage(trial->errors, trial->encoded.bytes()) <= 1 &&
         trial->errors.squared < other.errors.squared;
}

}  // namespace

RateControl search_segment(const Segment& segment, const Target& target) {
  const Method method = segment.settings.method;
  std::optional<Candidate> best;
  for (const std::uint32_t patches : patch_counts(segment)) {
    const auto data = gather_patches(segment, partition_segment(segment, patches));
    Candidate candidate = select_model(segment, target, data, method);
    if (!best || candidate.score < best->score) best = std::move(candidate);
  }
  DYNMESH_ASSERT(best);
  const SearchEffort effort = search_effort(segment.settings);
  RateControl winner = brought_to_target(std::move(best->control), effort);

  // With few points the basis is most of the file, and tuning it can win the lead back for the first model.
  const Method first = fitter_for(method).method;
  if (!winner.best() || winner.model().method == first || effort.tuning == Tuning::none || !is_small(segment))
    return winner;
  RateControl tuned =
      brought_to_target(select_model(segment, target, winner.model().data, first).control, effort);
  return is_better(tuned, *winner.best()) ? std::move(tuned) : std::move(winner);
}

}  // namespace dynmesh
