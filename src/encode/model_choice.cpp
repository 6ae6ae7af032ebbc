#include "encode/model_choice.hpp"

#include <cmath>

#include "models/pca/fit/pca_fit.hpp"
#include "models/poses/fit/pose_fit.hpp"
#include "models/wavelet/fit/wavelet_fit.hpp"

#include "base/parallel.hpp"
#include "encode/rate_control.hpp"
#include "encode/tuning.hpp"
#include "models/poses/poses.hpp"

namespace dynmesh {
namespace {

/// In vertices times frames.
constexpr double small_segment = 100000;

/// A model with the search that has been run on it so far.
struct Contender {
  Model model;
  RateControl control;

  Contender(const Source& source, Model fitted, const Recipe& recipe)
      : model(std::move(fitted)), control(source, model, recipe) {}
};

class Contest {
 public:
  /// Fits and studies every model that is worth a try.
  Contest(Source& source, const EncodeSettings& settings, std::vector<Subspace>& subspaces)
      : source_(source),
        settings_(settings),
        search_(search_for(settings)),
        subspaces_(subspaces),
        trajectories_(source.layout.patches.size()) {
    parallel_for(trajectories_.size(), source.threads, [&](std::size_t index) {
      std::vector<std::uint32_t> vertices = source.layout.patches[index].points;
      for (std::uint32_t& point : vertices) point = source.layout.vertex_of[point];
      const EdgePrecision* const precision = source.precision(index);
      trajectories_[index] = std::make_unique<Trajectories>(source.frames, vertices, source.patch_threads(),
                                                            precision ? &precision->roughness : nullptr);
    });
    const Method method = settings_.method;
    if (method == Method::poses) {
      enter_poses(fit(method, settings_.clusters.value_or(1)));
    } else {
      enter(fit(method == Method::automatic ? Method::pca : method));
    }
    if (method == Method::automatic) enter_rivals();
  }

  /// For comparing contests.
  double best_score() const { return least_ + (leader_->model.method == Method::poses ? rival_margin() : 0); }

  /// Brings the best model to the goal.
  std::optional<Outcome> finish() {
    RateControl& control = leader_->control;

    if (search_.tuning_rounds > 0) tune(source_, leader_->model, control, search_);
    if (search_.trellis) control.use_trellis();
    const Goal& goal = source_.goal;
    control.land(goal.squared_error || goal.sted || goal.bytes ? std::max(search_.tolerance, goal.leeway)
                                                               : rough_tolerance);
    if (goal.max_error) control.balance_corrections();
    return control.take_best();
  }

 private:
  /// Near enough to compare models, or to start from.
  static constexpr double rough_tolerance = 0.1;

  static constexpr std::size_t least_cluster_frames = 16;

  /// The patch's share of the squared error allowed, over the frames that are coded.
  double budget(std::size_t patch) const {
    return expected_squared_error(source_) * static_cast<double>(trajectories_[patch]->vertices()) /
           static_cast<double>(source_.layout.point_of.size());
  }

  std::unique_ptr<Analysis> analyse(Method method, std::size_t patch, std::uint32_t pose_clusters) {
    Trajectories& trajectories = *trajectories_[patch];
    const Matrix<float>& past = source_.chain.memories[patch].past;
    if (method == Method::pca) return analyse_pca(trajectories, budget(patch));
    if (method == Method::poses)
      return analyse_poses(trajectories, pose_clusters, settings_.lcps, budget(patch));
    if (method == Method::wavelet) {
      return analyse_wavelet(trajectories, source_.layout.patches[patch].surface.graph(), !source_.key,
                             settings_.compensation);
    }
    const TrackingSettings tracking{settings_.rank, settings_.power.value_or(1),
                                    settings_.iterations.value_or(2), targeted()};
    return analyse_stream(trajectories, source_.layout.patches[patch].surface.graph(),
                          source_.key ? Matrix<float>(trajectories.vertices(), 0) : past, tracking,
                          budget(patch), subspaces_[patch]);
  }

  bool targeted() const { return settings_.kg || settings_.sted || settings_.max_error; }

  Model fit(Method method, std::uint32_t pose_clusters = 1) {
    Model model{method, std::vector<std::unique_ptr<Analysis>>(trajectories_.size())};
    parallel_for(trajectories_.size(), source_.threads,
                 [&](std::size_t patch) { model.analyses[patch] = analyse(method, patch, pose_clusters); });
    // A rank that is asked for with no target sets the quality, so what it leaves out is allowed for.
    if (settings_.rank && !targeted() && source_.goal.squared_error) {
      const double repeats =
          source_.samples() / static_cast<double>(source_.frames.size() * source_.layout.vertex_of.size());
      for (const Subspace& subspace : subspaces_)
        *source_.goal.squared_error += 1.2 * subspace.tail * repeats;
    }
    return model;
  }

  /// Returns the model's score. It takes the lead if that is `margin` below the leader's.
  double enter(Model model, double margin = 0) {
    auto contender = std::make_unique<Contender>(source_, std::move(model), starting_recipe(settings_));
    if (search_.studies) contender->control.study();
    if (thorough() && (settings_.method == Method::automatic || settings_.method == Method::poses))
      contender->control.land(search_.tolerance * 4);
    const double found = contender->control.last_score();
    if (!leader_ || found < least_ - margin) {
      leader_ = std::move(contender);
      least_ = found;
    }
    return found;
  }

  /// A small segment's study is a poor guide, and its trials cost little.
  bool thorough() const { return search_.rivals == Rivals::all || source_.samples() < small_segment; }

  double rival_margin() const { return thorough() ? 0 : search_.rival_margin; }

  /// Doubles the clusters for as long as that helps.
  void enter_poses(Model first, double margin = 0) {
    double before = enter(std::move(first), margin);
    if (settings_.clusters || before > least_ + (thorough() ? 0.1 : 0)) return;
    const std::size_t most =
        std::min<std::size_t>(most_pose_clusters, source_.frames.size() / least_cluster_frames);
    for (std::uint32_t clusters = 2; clusters <= most; clusters *= 2) {
      const double found = enter(fit(Method::poses, clusters));
      if (found >= before) return;
      before = found;
    }
  }

  /// The cheap estimate of a model's cost: its features that stand out from the leader's quantisation.
  double strong_features(const Model& model) const {
    const double level = 0.1 * std::pow(leader_->control.attempt().step, 2) *
                         static_cast<double>(trajectories_[0]->vertices());
    const std::vector<double>& energies = model.analyses[0]->energies();
    return static_cast<double>(
        std::count_if(energies.begin(), energies.end(), [&](double energy) { return energy > level; }));
  }

  void enter_rivals() {
    if (source_.frames.size() == 1 || search_.rivals == Rivals::none) return;
    if (trajectories_.size() > 1) return;  // Small patches gain little from another model.

    // Eigenframes need far less side data, which can make up for about twice the features. Those slow
    // the decoder, so the quick efforts want a clear gain for them.
    Model poses = fit(Method::poses);
    if (strong_features(poses) <= (thorough() ? 3 : 1.9) * strong_features(leader_->model)) {
      enter_poses(std::move(poses), rival_margin());
    }
    // Wavelets have no basis to send, which tells only where the frames outnumber the points.
    if (source_.frames.size() > trajectories_[0]->vertices() || source_.samples() < small_segment)
      enter(fit(Method::wavelet));
  }

  Source& source_;
  const EncodeSettings& settings_;
  Search search_;
  std::vector<Subspace>& subspaces_;
  std::vector<std::unique_ptr<Trajectories>> trajectories_;
  std::unique_ptr<Contender> leader_;
  double least_ = 0;
};

}  // namespace

std::optional<Outcome> encode_lossy(Source& source, const EncodeSettings& settings,
                                    std::vector<Subspace>& subspaces,
                                    std::span<const std::uint32_t> cluster_counts,
                                    const std::function<void(std::uint32_t)>& split) {
  // Only one contest is held at a time, for the sake of memory; an earlier winner is run again.
  std::optional<Contest> contest;
  const auto run = [&](std::uint32_t clusters) {
    contest.reset();
    split(clusters);
    return contest.emplace(source, settings, subspaces).best_score();
  };
  std::vector<double> scores;
  for (const std::uint32_t clusters : cluster_counts) scores.push_back(run(clusters));
  const std::size_t best = std::min_element(scores.begin(), scores.end()) - scores.begin();
  if (best + 1 < scores.size()) run(cluster_counts[best]);
  std::optional<Outcome> outcome = contest->finish();
  if (!outcome || outcome->head.method == Method::pca || settings.method != Method::automatic) return outcome;
  if (search_for(settings).tuning_rounds == 0 || source.samples() >= small_segment) return outcome;

  // With few points the basis is most of the file, and tuning it can win back the lead.
  EncodeSettings only_pca = settings;
  only_pca.method = Method::pca;
  contest.reset();
  std::optional<Outcome> tuned = Contest(source, only_pca, subspaces).finish();
  const bool better = tuned && (source.goal.bytes ? load(source, *tuned) <= 1 &&
                                                        tuned->errors.squared < outcome->errors.squared
                                                  : tuned->bytes() < outcome->bytes());
  return better ? tuned : outcome;
}

}  // namespace dynmesh
