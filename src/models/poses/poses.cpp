#include "models/poses/poses.hpp"

#include <algorithm>

namespace dynmesh {
namespace {

template <class Coder>
void code_clusters(Coder& coder, std::uint32_t count, std::vector<std::uint32_t>& clusters) {
  if (count == 1) return;
  std::vector<BitModel> changes(count);
  std::vector<IntegerModel> successors(count);
  std::uint32_t last = 0;
  for (std::uint32_t& cluster : clusters) {
    if (coder.bit(changes[last], cluster != last)) {
      last = successors[last].code_at_most(coder, cluster, count - 1, "a pose cluster");
    }
    cluster = last;
  }
}

/// Each field is coded against the last match moved on by a frame, which is right all through a repeat.
class MatchCoder {
 public:
  template <class Coder>
  bool code(Coder& coder, const std::optional<SimilarPoses>& chosen, std::size_t member) {
    used_ = coder.bit(flags_[used_], chosen.has_value());
    if (!used_) return false;
    const SimilarPoses wanted = chosen.value_or(SimilarPoses{});
    for (std::size_t i = 0; i < 2; ++i) {
      const std::int64_t expected = i == 0 ? last_.members[0] + 1 : last_.members[0];
      const std::uint64_t place =
          static_cast<std::uint64_t>(expected) + places_[i].code_signed(coder, wanted.members[i] - expected);
      if (place >= member) throw_damaged("a pose refers to a later one");
      last_.members[i] = static_cast<std::uint32_t>(place);
      const std::int64_t whole =
          static_cast<std::int64_t>(SimilarPoses::unit) - (i == 0 ? 0 : last_.shares[0]);
      last_.shares[i] = whole + std::clamp<std::int64_t>(
                                    shares_[i].code_signed(coder, wanted.shares[i] - whole), -65536, 65536);
    }
    return true;
  }

  const SimilarPoses& last() const { return last_; }

 private:
  bool used_ = false;
  SimilarPoses last_;
  std::array<BitModel, 2> flags_;
  std::array<IntegerModel, 2> places_;
  std::array<IntegerModel, 2> shares_;
};

template <class Coder>
void code_weights(Coder& coder, SeriesCoder& series, SeriesSet& weights, const PoseMatcher& matcher) {
  if (weights.values.empty()) return;
  for (Lpc& lpc : weights.predictors) series.code_lpc(coder, lpc);
  std::vector<std::array<ResidualScale, 2>> scales(weights.values.size());
  MatchCoder matches;
  for (std::size_t member = 0; member < weights.values[0].size(); ++member) {
    const bool similar =
        member > 0 &&
        matches.code(coder, matcher ? matcher(weights, member, matches.last()) : std::nullopt, member);
    for (std::size_t k = 0; k < weights.values.size(); ++k) {
      const std::span values(weights.values[k]);
      const double prediction =
          similar ? matches.last().predict(values) : weights.predictors[k].predict(values.first(member));
      values[member] = series.code_value(coder, scales[k][similar], prediction, values[member]);
    }
  }
}

Matrix<double> pose_basis(const PoseModel& model) {
  const std::size_t frames = model.frame_clusters.size();
  Matrix<double> mix(frames, model.eigenframe_clusters.size());
  std::vector<std::size_t> used(model.cluster_count);
  for (std::size_t k = 0; k < mix.columns(); ++k) {
    const std::uint32_t cluster = model.eigenframe_clusters[k];
    const std::vector<double>& weights = model.weights[cluster].values[used[cluster]++];
    const std::vector<Member> members = cluster_members(model.frame_clusters, cluster);
    for (std::size_t i = 0; i < members.size(); ++i) mix[members[i].frame][k] = weights[i] * members[i].share;
  }
  mix = orthonormalised(mix);
  Matrix<double> basis(3 * frames, 3 * mix.columns());
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const Rotation rotation = rotation_of(model.rotations, frame);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      for (std::size_t k = 0; k < basis.columns(); ++k)
        basis[3 * frame + axis][k] = mix[frame][k / 3] * rotation[axis][k % 3];
    }
  }
  return basis;
}

}  // namespace

std::vector<Member> cluster_members(std::span<const std::uint32_t> frame_clusters, std::uint32_t cluster) {
  std::vector<Member> members;
  for (std::size_t frame = 0; frame < frame_clusters.size(); ++frame) {
    const int votes = (frame_clusters[frame - (frame > 0)] == cluster) + (frame_clusters[frame] == cluster) +
                      (frame_clusters[frame + (frame + 1 < frame_clusters.size())] == cluster);
    if (votes > 0) members.push_back({frame, votes / 3.0});
  }
  return members;
}

Rotation rotation_of(const SeriesSet& quaternions, std::size_t frame) {
  const double w = quaternions.values[0][frame];
  const double x = quaternions.values[1][frame];
  const double y = quaternions.values[2][frame];
  const double z = quaternions.values[3][frame];
  const double norm = w * w + x * x + y * y + z * z;
  const double s = norm > 0.25 ? 2 / norm : 0;
  return {{{1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y)},
           {s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x)},
           {s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y)}}};
}

template <class Coder>
Matrix<double> code_poses(Coder& coder, SeriesCoder& series, const ModelShape& shape, PoseModel& model,
                          const PoseMatcher& matcher) {
  if (shape.rank % 3 != 0) throw_damaged("an eigenframe lacks an axis");
  // A frame is a member of at most three clusters.
  if (shape.rank / 3 > 3 * shape.frames)
    throw_damaged("there are more eigenframes than frames to make them from");
  model.cluster_count = 1 + coder.uniform(most_pose_clusters, model.cluster_count - 1);
  model.frame_clusters.resize(shape.frames);
  model.eigenframe_clusters.resize(shape.rank / 3);
  code_clusters(coder, model.cluster_count, model.frame_clusters);
  code_clusters(coder, model.cluster_count, model.eigenframe_clusters);
  if constexpr (Coder::reading) {
    model.rotations = SeriesSet(4, shape.frames);
    for (std::uint32_t cluster = 0; cluster < model.cluster_count; ++cluster) {
      model.weights.emplace_back(
          std::count(model.eigenframe_clusters.begin(), model.eigenframe_clusters.end(), cluster),
          cluster_members(model.frame_clusters, cluster).size());
    }
  }
  model.rotations.code(coder, series);
  for (SeriesSet& weights : model.weights) code_weights(coder, series, weights, matcher);
  return pose_basis(model);
}

template Matrix<double> code_poses(RangeEncoder&, SeriesCoder&, const ModelShape&, PoseModel&,
                                   const PoseMatcher&);
template Matrix<double> code_poses(RangeDecoder&, SeriesCoder&, const ModelShape&, PoseModel&,
                                   const PoseMatcher&);

Matrix<double> decode_pose_basis(RangeDecoder& coder, SeriesCoder& series, const ModelShape& shape,
                                 BasisStatistics& /*statistics*/) {
  PoseModel model;
  return code_poses(coder, series, shape, model, nullptr);
}

}  // namespace dynmesh
