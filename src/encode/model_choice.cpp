#include "encode/model_choice.hpp"

#include <cmath>

#include "analysis/pca_analysis.hpp"
#include "analysis/pose_analysis.hpp"
#include "analysis/wavelet_analysis.hpp"
#include "base/knob.hpp"
#include "encode/rate_control.hpp"
#include "encode/tuning.hpp"
#include "temporal/poses.hpp"

namespace dynmesh {
namespace {

/// A model with the search that has been run on it so far.
struct Contender {
  Model model;
  RateControl control;

  Contender(const Source& source, Model fitted, const Recipe& recipe)
      : model(std::move(fitted)), control(source, model, recipe) {}
};

class Contest {
 public:
  Contest(Source& source, const EncodeSettings& settings, std::vector<Subspace>& subspaces)
      : source_(source), settings_(settings), search_(search_for(settings)), subspaces_(subspaces) {
    for (const Patch& patch : source.layout.patches) {
      std::vector<std::uint32_t> vertices;
      vertices.reserve(patch.points.size());
      for (const std::uint32_t point : patch.points) vertices.push_back(source.layout.vertex_of[point]);
      trajectories_.emplace_back(source.frames, vertices, source.threads);
    }
  }

  std::optional<Outcome> run() {
    const Method method = settings_.method;
    if (method == Method::poses)
      enter_poses();
    else
      enter(method == Method::automatic ? Method::pca : method);
    if (method == Method::automatic) enter_rivals();

    RateControl& control = leader_->control;
    
 if (search_.tuning_rounds > 0) tune(source_, leader_->model, control, search_);
    if (search_.trellis) control.use_trellis();
    const Goal& goal = source_.goal;
    control.land(goal.squared_error || goal.sted || goal.bytes ? search_.tolerance : rough_tolerance);
    if (goal.max_error) control.balance_corrections();
    return control.take_best();
  }

 private:
  /// Near enough to compare models, or to start from.
  static constexpr double rough_tolerance = 0.1;

  /// The patch's share of the squared error allowed, over the frames that are coded.
  double budget(std::size_t patch) const {
    return expected_squared_error(source_) * static_cast<double>(trajectories_[patch].vertices()) /
           static_cast<double>(source_.layout.point_of.size());
  }

  std::unique_ptr<Analysis> analyse(Method method, std::size_t patch, std::uint32_t pose_clusters) {
    Trajectories& trajectories = trajectories_[patch];
    const Matrix<float>& past = source_.chain.memories[patch].past;
    if (method == Method::pca) return analyse_pca(trajectories, budget(patch));
    if (method == Method::poses)
      return analyse_poses(trajectories, pose_clusters, settings_.lcps, budget(patch));
    if (method == Method::wavelet) {
      return analyse_wavelet(trajectories, source_.layout.patches[patch].surface.graph(), !source_.key,
                             settings_.compensation);
    }
    const bool targeted = settings_.kg || settings_.sted || settings_.max_error;
    const TrackingSettings tracking{settings_.rank, settings_.power.value_or(1),
                                    settings_.iterations.value_or(2), targeted};
    const double allowed = budget(patch);
    auto analysis =
        analyse_stream(trajectories, source_.key ? Matrix<float>(trajectories.vertices(), 0) : past, tracking,
                       allowed, subspaces_[patch]);
    // A rank that is asked for with no target sets the quality, so what it leaves out is allowed for.
    if (settings_.rank && !targeted && source_.goal.squared_error) {
      left_out_ += subspaces_[patch].tail * source_.samples() /
                   static_cast<double>(source_.frames.size() * source_.layout.vertex_of.size());
    }
    return analysis;
  }

  /// Returns the model's score.
  double enter(Method method, std::uint32_t pose_clusters = 1) {
    Model model{method, {}};
    for (std::size_t patch = 0; patch < trajectories_.size(); ++patch)
      model.analyses.push_back(analyse(method, patch, pose_clusters));
    if (left_out_ > 0) *source_.goal.squared_error += 1.2 * left_out_;
    auto contender = std::make_unique<Contender>(source_, std::move(model), starting_recipe(settings_));
    
    contender->control.study();
    if (search_.rivals == Rivals::all) contender->control.land(search_.tolerance * 4);
    const double found = contender->control.last_score();
    if (!leader_ || found < least_) {
      leader_ = std::move(contender);
      least_ = found;
    }
    return found;
  }

  /// Doubles the clusters for as long as that helps.
  void enter_poses() {
    double before = enter(Method::poses, settings_.clusters.value_or(1));
    if (settings_.clusters || before > least_ + 0.1) return;
    for (std::uint32_t clusters = 2;
         clusters <= std::min<std::size_t>(most_pose_clusters, source_.frames.size() / 16); clusters *= 2) {
      const double found = enter(Method::poses, clusters);
      if (found >= before) return;
      before = found;
    }
  }

  void enter_rivals() {
    if (source_.frames.size() == 1 || search_.rivals == Rivals::none || KNOB("ONLYPCA", 0)) return;
    enter_poses();
    enter(Method::wavelet);
  }

  Source& source_;
  const EncodeSettings& settings_;
  Search search_;
  std::vector<Subspace>& subspaces_;
  std::vector<Trajectories> trajectories_;
  std::unique_ptr<Contender> leader_;
  double least_ = 0;
  double left_out_ = 0;
};

}  // namespace

std::optional<Outcome> encode_lossy(Source& source, const EncodeSettings& settings,
                                    std::vector<Subspace>& subspaces) {
  return Contest(source, settings, subspaces).run();
}

}  // namespace dynmesh
