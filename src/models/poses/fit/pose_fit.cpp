#include "models/poses/fit/pose_fit.hpp"

#include "analysis/series_fit.hpp"
#include "linear_algebra/eigen.hpp"
#include "models/poses/fit/pose_clustering.hpp"
#include "models/poses/poses.hpp"

namespace dynmesh {
namespace {

/// The bits that a residual of this size is likely to take.
double rough_bits(double residual) {
  return rough_log2(static_cast<float>(1 + 2 * std::abs(std::nearbyint(residual))));
}

double match_bits(const SeriesSet& weights, std::size_t member, const SimilarPoses& match,
                  const SimilarPoses& previous) {
  const auto side = [](double difference) { return 1.5 * rough_bits(difference); };
  double bits = side(match.members[0] - (previous.members[0] + 1.0)) +
                side(match.members[1] - (match.members[0] + 0.0)) +
                side(static_cast<double>(match.shares[0]) - SimilarPoses::unit) +
                side(static_cast<double>(match.shares[0] + match.shares[1]) - SimilarPoses::unit);
  for (const std::vector<double>& values : weights.values)
    bits += rough_bits(values[member] - match.predict(values));
  return bits;
}

/// The nearest earlier pose, then the one that best explains what is left. The shares sum to 1, which
/// spares the mean pose, by far the largest weight, any error.
std::optional<SimilarPoses> match_pose(const SeriesSet& weights, std::size_t member,
                                       const SimilarPoses& previous) {
  std::vector<double> distances(member);
  for (const std::vector<double>& values : weights.values) {
    for (std::size_t i = 0; i < member; ++i)
      distances[i] += (values[i] - values[member]) * (values[i] - values[member]);
  }
  const auto nearest =
      static_cast<std::uint32_t>(std::min_element(distances.begin(), distances.end()) - distances.begin());
  std::vector<double> along(member);
  std::vector<double> lengths(member, 1e-9);
  for (const std::vector<double>& values : weights.values) {
    for (std::size_t i = 0; i < member; ++i) {
      along[i] += (values[i] - values[nearest]) * (values[member] - values[nearest]);
      lengths[i] += (values[i] - values[nearest]) * (values[i] - values[nearest]);
    }
  }
  std::uint32_t second = nearest;
  for (std::uint32_t i = 0; i < member; ++i) {
    if (along[i] * along[i] / lengths[i] > along[second] * along[second] / lengths[second]) second = i;
  }
  const auto whole = static_cast<std::int64_t>(SimilarPoses::unit);
  const std::int64_t share =
      std::llround(std::clamp(along[second] / lengths[second], -8.0, 8.0) * SimilarPoses::unit);
  const auto onward = std::min<std::uint32_t>(previous.members[0] + 1, member - 1);

  std::optional<SimilarPoses> best;
  double least = 0;
  for (std::size_t k = 0; k < weights.values.size(); ++k) {
    least += rough_bits(weights.values[k][member] -
                        weights.predictors[k].predict(std::span(weights.values[k]).first(member)));
  }
  for (const SimilarPoses& match :
       {SimilarPoses{{onward, onward}, {whole, 0}}, SimilarPoses{{nearest, nearest}, {whole, 0}},
        SimilarPoses{{nearest, second}, {whole - share, share}}}) {
    const double bits = match_bits(weights, member, match, previous);
    if (bits >= least) continue;
    best = match;
    least = bits;
  }
  return best;
}

class PoseFit final : public ModelFit {
 public:
  explicit PoseFit(const FitInput& input)
      : ModelFit(input.trajectories),
        lcps_(input.settings.lcps),
        clusters_(input.frame_clusters),
        rotations_(align_frames(input.autocorrelation)) {
    const Matrix<double> products = aligned_products(input.autocorrelation, rotations_);
    frame_length_ = std::sqrt(trace(products) / static_cast<double>(products.rows()));
    frame_clusters_ = cluster_poses(products, clusters_);
    for (std::uint32_t cluster = 0; cluster < clusters_; ++cluster)
      decompose(products, cluster, input.budget / clusters_);
    std::stable_sort(eigenframes_.begin(), eigenframes_.end(),
                     [](const auto& a, const auto& b) { return a.energy > b.energy; });
    eigenframes_.resize(std::min(eigenframes_.size(), most_features / 3));
    for (const Eigenframe& eigenframe : eigenframes_)
      energies_.insert(energies_.end(), 3, eigenframe.energy / 3);
  }

  const std::vector<double>& energies() const override { return energies_; }

  /// Each eigenframe has a feature for each axis.
  std::size_t possible_rank(std::size_t wanted) const override { return (wanted + 2) / 3 * 3; }

  CodedBasis code_basis(const ModelShape& shape, const BasisOptions& options,
                        const BasisStatistics& statistics) const override {
    CodedBasis coded;
    coded.options = options;
    coded.statistics = statistics;
    PoseModel model = model_in_steps(shape.rank / 3, options.precision / shape.step);
    coded.basis = code_poses(coded.coder, coded.series, shape, model, lcps_ ? match_pose : PoseMatcher());
    // The last eigenframes, on which the choice of rank turns, cost about a third of the average.
    coded.bits.assign(shape.rank, coded.coder.bits_written() / static_cast<double>(3 * shape.rank + 1));
    coded.projected = project(coded.basis, shape);
    return coded;
  }

  bool can_reuse(const CodedBasis& coded, const BasisOptions& options) const override {
    return coded.options.precision == options.precision;
  }

 private:
  struct Eigenframe {
    std::uint32_t cluster = 0;
    double energy = 0;
    std::vector<double> weights;  ///< Per member, for an eigenframe of unit length.
  };

  void decompose(const Matrix<double>& products, std::uint32_t cluster, double budget) {
    const std::vector<Member> members = cluster_members(frame_clusters_, cluster);
    Matrix<double> own(members.size(), members.size());
    for (std::size_t a = 0; a < members.size(); ++a) {
      for (std::size_t b = 0; b < members.size(); ++b) {
        own[a][b] =
            products[members[a].frame][members[b].frame] * std::sqrt(members[a].share * members[b].share);
      }
    }
    const Spectrum spectrum = leading_spectrum(own, negligible_share * budget, trajectories().threads());
    for (std::size_t k = 0; k < spectrum.values.size(); ++k) {
      Eigenframe& eigenframe = eigenframes_.emplace_back(Eigenframe{cluster, spectrum.values[k], {}});
      for (std::size_t i = 0; i < members.size(); ++i) {
        eigenframe.weights.push_back(spectrum.vectors[i][k] *
                                     std::sqrt(eigenframe.energy / members[i].share));
      }
    }
  }

  PoseModel model_in_steps(std::size_t kept, double per_step) const {
    PoseModel model{clusters_, frame_clusters_, {}, rotations_, std::vector<SeriesSet>(clusters_)};
    // A change of d in a unit quaternion moves a frame by about 1.6 d times its length.
    for (std::vector<double>& values : model.rotations.values) {
      for (double& value : values) value *= std::max(1.6 * frame_length_ * per_step, 4.0);
    }
    fit_predictors(model.rotations);
    for (const Eigenframe& eigenframe : std::span(eigenframes_).first(kept)) {
      model.eigenframe_clusters.push_back(eigenframe.cluster);
      SeriesSet& weights = model.weights[eigenframe.cluster];
      weights.predictors.emplace_back();
      for (double& weight : weights.values.emplace_back(eigenframe.weights)) weight *= per_step;
    }
    for (SeriesSet& weights : model.weights) fit_predictors(weights);
    return model;
  }

  bool lcps_;
  std::uint32_t clusters_;
  SeriesSet rotations_;
  double frame_length_ = 0;
  std::vector<std::uint32_t> frame_clusters_;
  std::vector<Eigenframe> eigenframes_;
  std::vector<double> energies_;
};

}  // namespace

std::unique_ptr<ModelFit> fit_poses(const FitInput& input) { return std::make_unique<PoseFit>(input); }

std::size_t most_useful_pose_clusters(std::size_t frames) {
  constexpr std::size_t least_cluster_frames = 16;  // Fewer cannot repay a cluster's own eigenframes.
  return std::min<std::size_t>(most_pose_clusters, frames / least_cluster_frames);
}

}  // namespace dynmesh
