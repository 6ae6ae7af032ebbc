// The third stage. It gathers each patch's trajectories and fits a temporal model to them.
#pragma once

#include "encode/partition.hpp"

namespace dynmesh {

/// What all the models that are tried on one partition share.
struct PatchData {
  Partition partition;
  std::vector<std::unique_ptr<const Trajectories>> trajectories;
  std::vector<Matrix<double>> autocorrelations;  ///< Each is empty if no model will need it.
};

std::shared_ptr<const PatchData> gather_patches(const Segment& segment, Partition partition);

/// One temporal model, fitted to each patch.
struct FittedModel {
  Method method = Method::pca;
  std::shared_ptr<const PatchData> data;
  std::vector<std::unique_ptr<const ModelFit>> fits;

  const Partition& partition() const { return data->partition; }
};

std::shared_ptr<const FittedModel> fit_model(const Segment& segment, const Target& target,
                                             std::shared_ptr<const PatchData> data, Method method,
                                             std::uint32_t frame_clusters = 1);

/// A rank that is asked for with no target sets the quality, so the target widens by what it leaves out.
Target allowing_for_rank(Target target, const Segment& segment, const FittedModel& model);

}  // namespace dynmesh
