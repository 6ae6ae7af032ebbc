// Pose clusters, after Luo, Cordier and Seo, "Compression of 3D mesh sequences by temporal segmentation"
// (2013). Frames are rigidly aligned and clustered, and each is a weighted sum of its cluster's
// eigenframes. An eigenframe is three features, so it goes through the spatial coder. FROZEN.
#pragma once

#include "temporal/expansion.hpp"
#include "temporal/series.hpp"

namespace dynmesh {

inline constexpr std::uint32_t most_pose_clusters = 64;

/// Linear coding based on pose similarity (LCPS): a frame's weights as a mix of two earlier frames'.
struct SimilarPoses {
  static constexpr double unit = 256;

  std::array<std::uint32_t, 2> members{};  ///< Places in the cluster.
  std::array<std::int64_t, 2> shares{};    ///< In 1 / unit.

  double predict(std::span<const double> weights) const {
    return (static_cast<double>(shares[0]) * weights[members[0]] +
            static_cast<double>(shares[1]) * weights[members[1]]) /
           unit;
  }
};

struct PoseModel {
  std::uint32_t cluster_count = 1;
  std::vector<std::uint32_t> frame_clusters;
  std::vector<std::uint32_t> eigenframe_clusters;
  SeriesSet rotations;  ///< Quaternions (w, x, y, z) of any length, from the aligned pose to the frame.
  /// Per cluster, each of its eigenframes' weights in each of its members.
  std::vector<SeriesSet> weights;
};

/// The encoder's choice for one member, given the weights with those before it decoded; none means LPC.
using PoseMatcher = std::function<std::optional<SimilarPoses>(const SeriesSet& weights, std::size_t member,
                                                              const SimilarPoses& previous)>;

struct Member {
  std::size_t frame;
  double share;
};

/// A cluster's own frames and those next to them. The two frames at a boundary belong to both sides,
/// which fades one cluster's error into the other's. A frame's shares sum to 1.
std::vector<Member> cluster_members(std::span<const std::uint32_t> frame_clusters, std::uint32_t cluster);

using Rotation = std::array<std::array<double, 3>, 3>;
Rotation rotation_of(const SeriesSet& quaternions, std::size_t frame);

/// Leaves `model` as the decoder has it, and returns the basis. `matcher` is null when reading.
template <class Coder>
Matrix<double> code_poses(Coder& coder, SeriesCoder& series, const ModelShape& shape, PoseModel& model,
                          const PoseMatcher& matcher);

Matrix<double> decode_pose_basis(RangeDecoder& coder, SeriesCoder& series, const ModelShape& shape,
                                 BasisStatistics& statistics);

}  // namespace dynmesh
