// Gathers the trajectories of some patches, and fits a temporal model to each.
#pragma once

#include "analysis/error_norm.hpp"
#include "encode/partition/partition.hpp"

namespace dynmesh {

/// What all the models that are tried on one patch share.
struct OpenPatch {
  std::size_t index;  ///< In the partition.
  const Surface& surface;
  Trajectories trajectories;
  std::vector<std::uint8_t> classes = {};  ///< For `Loop::classes`; empty if every step stays as it is.
  Bytes coded_classes = {};
  std::uint8_t offset_fineness = 0;
  ErrorNorm norm = {};
  /// Per point, the weight of its squared error in the target, counting each of its vertices. A pinned
  /// point's is negative.
  std::vector<float> weights = {};
  double vertices = 0;
  std::size_t most_sampled = SIZE_MAX;  ///< A basis is fitted to at most this many points.
  Matrix<double> autocorrelation = {};  ///< Empty if no model will need it.
};

struct OpenPatches {
  Partition partition;
  std::vector<std::unique_ptr<const OpenPatch>> patches;
  unsigned threads = 0;  ///< For working on them side by side.

  bool is_whole() const { return patches.size() == partition.size(); }
};

std::shared_ptr<const OpenPatches> open_patches(const Segment& segment, const Partition& partition,
                                                std::span<const std::size_t> indices, unsigned threads);

/// One temporal model, fitted to each open patch.
struct FittedModel {
  Method method = Method::pca;
  std::uint32_t frame_clusters = 1;
  std::shared_ptr<const OpenPatches> open;
  std::vector<std::unique_ptr<const ModelFit>> fits;
};

/// `target` is that of the open patches together.
std::shared_ptr<const FittedModel> fit_model(const Segment& segment, const Target& target,
                                             std::shared_ptr<const OpenPatches> open, Method method,
                                             std::uint32_t frame_clusters = 1);

/// A rank that is asked for with no target sets the quality, so the target widens by what it leaves out.
Target allowing_for_rank(Target target, const Segment& segment, const FittedModel& model);

}  // namespace dynmesh
