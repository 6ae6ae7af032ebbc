#include "encode/search/model_selection.hpp"

#include <cmath>

#include "models/fit/fitters.hpp"

namespace dynmesh {
namespace {

/// The share of the size that a model with more features has to save at the quick efforts.
constexpr double slower_model_margin = 0.06;

class Selection {
 public:
  Selection(const Segment& segment, const Target& target, const std::shared_ptr<const OpenPatches>& open,
            Method method)
      : segment_(segment),
        target_(target),
        open_(open),
        automatic_(method == Method::automatic),
        effort_(search_effort(segment.settings)),
        thorough_(effort_.breadth == Breadth::all || is_small(segment)),
        leader_(evaluate(fit(fitter_for(method), frame_clusters(fitter_for(method))))) {}

  Candidate run() && {
    add_frame_clusters(fitter_for(leader_.control.model().method), leader_.score);
    // A segment has one model, so only a search that sees all of it can choose.
    const bool compares =
        automatic_ && segment_.coded_frames > 1 && effort_.breadth != Breadth::one && open_->is_whole();
    for (const Fitter& fitter : fitters()) {
      if (compares && fitter.suits != nullptr &&
          fitter.suits(segment_.points->count(), segment_.coded_frames, is_small(segment_))) {
        challenge(fitter);
      }
    }
    leader_.score += margin(fitter_for(leader_.control.model().method));
    return std::move(leader_);
  }

 private:
  std::uint32_t frame_clusters(const Fitter& fitter) const {
    return fitter.most_frame_clusters != nullptr ? segment_.settings.clusters.value_or(1) : 1;
  }

  /// The share of the size that a model has to save before its slower decoding is accepted.
  double margin(const Fitter& fitter) const {
    return fitter.has_more_features && !thorough_ ? slower_model_margin : 0;
  }

  std::shared_ptr<const FittedModel> fit(const Fitter& fitter, std::uint32_t clusters) const {
    return fit_model(segment_, target_, open_, fitter.method, clusters);
  }

  Candidate evaluate(const std::shared_ptr<const FittedModel>& model) const {
    constexpr double comparing_tolerance = 4;  // Times the final one: near enough to compare models.
    RateControl control(segment_, allowing_for_rank(target_, segment_, *model), model);
    if (effort_.estimates_ranks) control.estimate_ranks();
    if (thorough_ && (automatic_ || fitter_for(model->method).most_frame_clusters != nullptr))
      control.land(effort_.tolerance * comparing_tolerance);
    const double found = control.last_score();
    return {std::move(control), found};
  }

  /// Returns the model's score. It takes the lead if that is more than `lead` below the leader's.
  double enter(const std::shared_ptr<const FittedModel>& model, double lead) {
    Candidate candidate = evaluate(model);
    const double found = candidate.score;
    if (found < leader_.score - lead) leader_ = std::move(candidate);
    return found;
  }

  /// Doubles a model's frame clusters for as long as that helps. `before` is its score with one.
  void add_frame_clusters(const Fitter& fitter, double before) {
    constexpr double within_reach = 0.1;  // More clusters rarely save more than this share.
    if (fitter.most_frame_clusters == nullptr || segment_.settings.clusters) return;
    if (before > leader_.score + (thorough_ ? within_reach : 0)) return;
    for (std::uint32_t count = 2; count <= fitter.most_frame_clusters(segment_.coded_frames); count *= 2) {
      const double found = enter(fit(fitter, count), 0);
      if (found >= before) return;
      before = found;
    }
  }

  /// A cheap estimate of a model's cost: how many of its features stand out from the leader's quantisation.
  double strong_features(const FittedModel& model) const {
    constexpr double noise_per_squared_step = 0.1;
    double count = 0;
    for (const auto& fit : model.fits) {
      const auto points = static_cast<double>(fit->trajectories().vertices());
      const double level = noise_per_squared_step * std::pow(leader_.control.point().step, 2) * points;
      for (const double energy : fit->energies()) count += energy > level ? points : 0;
    }
    return count;
  }

  void challenge(const Fitter& fitter) {
    // Less side data can make up for about twice the features. A model with more is not worth a trial.
    const double most_feature_ratio = thorough_ && open_->patches.size() == 1 ? 3 : 1.9;
    const auto model = fit(fitter, 1);
    if (fitter.has_more_features &&
        strong_features(*model) > most_feature_ratio * strong_features(leader_.control.model())) {
      return;
    }
    add_frame_clusters(fitter, enter(model, margin(fitter)));
  }

  const Segment& segment_;
  const Target& target_;
  const std::shared_ptr<const OpenPatches>& open_;
  bool automatic_;
  SearchEffort effort_;
  bool thorough_;
  Candidate leader_;
};

}  // namespace

bool is_small(const Segment& segment) {
  constexpr double small_samples = 100000;
  return segment.samples() < small_samples;
}

Candidate select_model(const Segment& segment, const Target& target,
                       const std::shared_ptr<const OpenPatches>& open, Method method) {
  return Selection(segment, target, open, method).run();
}

}  // namespace dynmesh
